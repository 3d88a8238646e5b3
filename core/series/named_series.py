"""Whole series in memory, each with its name."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..errors import ChdError
from ..wording import listing
from .labels import label_of
from .times import Times

#: A user who must pick a name needs to see more of them than other messages list.
_MOST_NAMES_OFFERED = 40


@dataclass(frozen=True)
class Series:
    """One or more named series that share their times and units."""

    times: Times
    names: list[str]
    #: [step, series], with NaN for what is missing.
    values: np.ndarray
    units: str = ""
    #: The cell that each series was read from, or -1 if it lies outside the data. Empty if they were not read.
    cells: np.ndarray = field(default_factory=lambda: np.empty(0, dtype=int))
    #: The centres of those cells, or NaN where unknown.
    lat: np.ndarray = field(default_factory=lambda: np.empty(0))
    lon: np.ndarray = field(default_factory=lambda: np.empty(0))

    @property
    def has_places(self) -> bool:
        """Whether the place of any series is known."""
        return bool(np.isfinite(self.lat).any())

    def at(self, times: Times) -> Series:
        """The same series at other times, with NaN at those that they lack. Nothing is interpolated."""
        last_step = len(self.times) - 1
        steps = np.minimum(np.searchsorted(self.times.seconds, times.seconds), last_step)
        is_same_time = self.times.seconds[steps] == times.seconds
        values = np.where(is_same_time[:, None], self.values[steps], np.nan)
        return replace(self, times=times, values=values)

    def only(self, name: str) -> Series:
        """The series of this name, without its place. Another spelling will do if it fits just one series."""
        if name in self.names:
            return self._columns([self.names.index(name)])
        label = label_of(name)
        columns = [column for column, own_name in enumerate(self.names) if label_of(own_name) == label]
        if len(columns) != 1:
            raise ChdError(f"There is no series '{name}'; choose one of {listing(self.names, _MOST_NAMES_OFFERED)}.")
        return self._columns(columns)

    def without(self, names: Sequence[str]) -> Series:
        """All other series, without their places. At least one must be left."""
        columns = [column for column, name in enumerate(self.names) if name not in names]
        if not columns:
            raise ChdError(
                f"There is no series beside {listing(names)}; give an input with another, or set `VARIABLE` to name it."
            )
        return self._columns(columns)

    def _columns(self, columns: list[int]) -> Series:
        names = [self.names[column] for column in columns]
        return Series(self.times, names, self.values[:, columns], self.units)


def replicate_names(names: Sequence[str], count: int) -> list[str]:
    """Names for ``count`` replicates of each series, as a_1, a_2, b_1, b_2. A lone replicate keeps the series' name."""
    if count <= 1:
        return list(names)
    replicates = []
    for name in names:
        replicates += numbered(name, count)
    return replicates


def numbered(stem: str, count: int) -> list[str]:
    """stem_1, stem_2 and so on."""
    return [f"{stem}_{number}" for number in range(1, count + 1)]
