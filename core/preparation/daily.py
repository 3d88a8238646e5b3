"""AGGREGATE: the mean or maximum of each UTC day, over the values that the day has."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..progress import Progress
from ..series.slabs import Slab, in_lengths
from ..series.source import Source
from ..series.times import DAY
from ..space.window import Window
from .derived import Derived

#: Each day takes many steps to read, so longer slabs would leave the progress standing.
_MOST_SLAB_DAYS = 64


class Daily(Derived):
    def __init__(self, inner: Source, is_maximum: bool) -> None:
        super().__init__(inner)
        self.is_aggregated = True
        inner.times.require_known("`AGGREGATE`")
        days, self._day_of_step = np.unique(inner.times.seconds // DAY, return_inverse=True)
        self.times, self._is_maximum = replace(inner.times, seconds=days * DAY), is_maximum
        self.chunk_steps = max(1, inner.chunk_steps * days.size // inner.steps)

    def slabs(self, window: Window, steps: np.ndarray, progress: Progress) -> Iterator[Slab]:
        length = min(self.memory.slab_steps(window.size), _MOST_SLAB_DAYS)
        for start, values in zip(range(0, steps.size, length), in_lengths(self._days(window, steps, progress), length)):
            yield Slab(steps[start : start + length], values)

    def _days(self, window: Window, days: np.ndarray, progress: Progress) -> Iterator[np.ndarray]:
        """One row for each day. A day may span slabs."""
        peak = np.full(window.size, np.nan)
        total, count = np.zeros(window.size), np.zeros(window.size)
        ends_day = np.diff(self._day_of_step, append=-1) != 0
        for slab in self.inner.slabs(window, np.flatnonzero(np.isin(self._day_of_step, days)), progress):
            cuts = np.flatnonzero(ends_day[slab.steps[:-1]]) + 1
            for steps, values in zip(np.split(slab.steps, cuts), np.split(slab.values, cuts)):
                if self._is_maximum:
                    peak = np.fmax(peak, np.fmax.reduce(values))
                else:
                    total += np.nansum(values, axis=0, dtype=float)
                    count += (~np.isnan(values)).sum(axis=0)
                if ends_day[steps[-1]]:
                    daily = peak if self._is_maximum else total / np.where(count > 0, count, np.nan)
                    # In the input's own precision, a constant series stays exactly constant.
                    yield daily.astype(values.dtype)[None]
                    peak[:], total[:], count[:] = np.nan, 0.0, 0.0
