"""AGGREGATE: the mean or the maximum of each UTC hour or day, over the values that it has.

Such a stretch of time is called a bin. It runs from its start, with which it is stamped, to just before the next.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Callable, Protocol

import numpy as np

from ..progress import Progress
from ..series.slabs import Slab, in_lengths
from ..series.source import Source
from ..series.times import DAY, HOUR, Times
from ..space.window import Window
from .derived import Derived

#: Each bin may take many steps to read, so longer slabs would leave the progress standing.
_MOST_SLAB_BINS = 64


class _Statistic(Protocol):
    """Sums up one bin at each cell. A bin may span slabs, so its values arrive in pieces."""

    def add(self, values: np.ndarray) -> None:
        """Take in [step, cell], with NaN for what is missing."""

    def result(self) -> np.ndarray:
        """[cell], with NaN where the bin had no value."""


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


def _start_of_hour(times: Times) -> np.ndarray:
    return times.seconds // HOUR * HOUR


def _start_of_day(times: Times) -> np.ndarray:
    return times.seconds // DAY * DAY


@dataclass(frozen=True)
class _Aggregation:
    #: For each time, the start of its bin in seconds.
    bin_starts: Callable[[Times], np.ndarray]
    #: Starts a bin's statistic for so many cells.
    new_statistic: Callable[[int], _Statistic]


#: For each choice of AGGREGATE other than "none".
_AGGREGATIONS = {
    "hourly_mean": _Aggregation(_start_of_hour, _Mean),
    "daily_mean": _Aggregation(_start_of_day, _Mean),
    "daily_max": _Aggregation(_start_of_day, _Maximum),
}


class Aggregated(Derived):
    """A source with one step for each bin in which the inner one has any."""

    def __init__(self, inner: Source, aggregate: str) -> None:
        super().__init__(inner)
        inner.times.require_known(f"`AGGREGATE={aggregate}`")
        aggregation = _AGGREGATIONS[aggregate]
        self._new_statistic = aggregation.new_statistic
        bin_starts, bin_of_step = np.unique(aggregation.bin_starts(inner.times), return_inverse=True)
        #: For each inner step, the step of this source that it goes into, and whether it is the last to do so.
        self._bin_of_step = bin_of_step
        self._ends_bin = np.append(bin_of_step[1:] != bin_of_step[:-1], True)

        self.is_aggregated = True
        self.times = replace(inner.times, seconds=bin_starts)
        self.chunk_steps = max(1, inner.chunk_steps * bin_starts.size // inner.steps)

    def slabs(self, window: Window, steps: np.ndarray, progress: Progress) -> Iterator[Slab]:
        slab_bins = min(self.memory.slab_steps(window.size), _MOST_SLAB_BINS)
        starts = range(0, steps.size, slab_bins)
        runs = in_lengths(self._single_bins(window, steps, progress), slab_bins)
        for start, values in zip(starts, runs):
            yield Slab(steps[start : start + slab_bins], values)

    def _single_bins(self, window: Window, bins: np.ndarray, progress: Progress) -> Iterator[np.ndarray]:
        """The values of each of these bins, as [1, cell]."""
        inner_steps = np.flatnonzero(np.isin(self._bin_of_step, bins))
        statistic = self._new_statistic(window.size)
        for slab in self.inner.slabs(window, inner_steps, progress):
            for piece in self._cut_between_bins(slab):
                statistic.add(piece.values)
                if self._ends_bin[piece.steps[-1]]:
                    # Rounded to the input's own precision, the means of a constant series stay exactly constant.
                    yield statistic.result().astype(piece.values.dtype)[None, :]
                    statistic = self._new_statistic(window.size)

    def _cut_between_bins(self, slab: Slab) -> Iterator[Slab]:
        """An inner slab, in pieces that each lie within one bin."""
        cuts = np.flatnonzero(self._ends_bin[slab.steps[:-1]]) + 1
        for steps, values in zip(np.split(slab.steps, cuts), np.split(slab.values, cuts)):
            yield Slab(steps, values)
