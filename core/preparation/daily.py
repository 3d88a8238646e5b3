"""AGGREGATE: the mean or the maximum of each UTC day, over the values that the day has."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Callable, Protocol

import numpy as np

from ..progress import Progress
from ..series.slabs import Slab, in_lengths
from ..series.source import Source
from ..series.times import DAY
from ..space.window import Window
from .derived import Derived

#: Each day takes many steps to read, so longer slabs would leave the progress standing.
_MOST_SLAB_DAYS = 64


class _Statistic(Protocol):
    """Sums up one day at each cell. A day may span slabs, so its values arrive in pieces."""

    def add(self, values: np.ndarray) -> None:
        """Take in [step, cell], with NaN for what is missing."""

    def result(self) -> np.ndarray:
        """[cell], with NaN where the day had no value."""


class _Mean:
    def __init__(self, cell_count: int) -> None:
        self._total = np.zeros(cell_count)
        self._count = np.zeros(cell_count)

    def add(self, values: np.ndarray) -> None:
        self._total += np.nansum(values, axis=0, dtype=float)
        self._count += (~np.isnan(values)).sum(axis=0)

    def result(self) -> np.ndarray:
        return self._total / np.where(self._count > 0, self._count, np.nan)


class _Maximum:
    def __init__(self, cell_count: int) -> None:
        self._highest = np.full(cell_count, np.nan)

    def add(self, values: np.ndarray) -> None:
        self._highest = np.fmax(self._highest, np.fmax.reduce(values))

    def result(self) -> np.ndarray:
        return self._highest


#: For each choice of AGGREGATE other than "none", what starts a day's statistic for so many cells.
_STATISTICS: dict[str, Callable[[int], _Statistic]] = {"daily_mean": _Mean, "daily_max": _Maximum}


class Daily(Derived):
    """A source with one step, stamped 00:00, for each day on which the inner one has any."""

    def __init__(self, inner: Source, aggregate: str) -> None:
        super().__init__(inner)
        inner.times.require_known(f"`AGGREGATE={aggregate}`")
        self._new_statistic = _STATISTICS[aggregate]
        day_numbers, day_of_step = np.unique(inner.times.seconds // DAY, return_inverse=True)
        #: For each inner step, the step of this source that it goes into, and whether it is the last to do so.
        self._day_of_step = day_of_step
        self._ends_day = np.append(day_of_step[1:] != day_of_step[:-1], True)

        self.is_aggregated = True
        self.times = replace(inner.times, seconds=day_numbers * DAY)
        self.chunk_steps = max(1, inner.chunk_steps * day_numbers.size // inner.steps)

    def slabs(self, window: Window, steps: np.ndarray, progress: Progress) -> Iterator[Slab]:
        slab_days = min(self.memory.slab_steps(window.size), _MOST_SLAB_DAYS)
        starts = range(0, steps.size, slab_days)
        runs = in_lengths(self._single_days(window, steps, progress), slab_days)
        for start, values in zip(starts, runs):
            yield Slab(steps[start : start + slab_days], values)

    def _single_days(self, window: Window, days: np.ndarray, progress: Progress) -> Iterator[np.ndarray]:
        """The values of each of these days, as [1, cell]."""
        inner_steps = np.flatnonzero(np.isin(self._day_of_step, days))
        statistic = self._new_statistic(window.size)
        for slab in self.inner.slabs(window, inner_steps, progress):
            for piece in self._cut_at_midnight(slab):
                statistic.add(piece.values)
                if self._ends_day[piece.steps[-1]]:
                    # Rounded to the input's own precision, the means of a constant series stay exactly constant.
                    yield statistic.result().astype(piece.values.dtype)[None, :]
                    statistic = self._new_statistic(window.size)

    def _cut_at_midnight(self, slab: Slab) -> Iterator[Slab]:
        """An inner slab, in pieces that each lie within one day."""
        cuts = np.flatnonzero(self._ends_day[slab.steps[:-1]]) + 1
        for steps, values in zip(np.split(slab.steps, cuts), np.split(slab.values, cuts)):
            yield Slab(steps, values)
