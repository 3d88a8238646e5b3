"""Whole series in memory, each with its name."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..errors import ChdError
from ..wording import listing
from .labels import label_of
from .times import Times


@dataclass(frozen=True)
class Series:
    """Named series in memory."""

    times: Times
    names: list[str]
    #: [step, series]
    values: np.ndarray
    units: str = ""
    #: The cell of each series in its source, or -1; empty for series that we made.
    cells: np.ndarray = field(default_factory=lambda: np.empty(0, dtype=int))
    lat: np.ndarray = field(default_factory=lambda: np.empty(0))
    lon: np.ndarray = field(default_factory=lambda: np.empty(0))

    @property
    def has_places(self) -> bool:
        return bool(np.isfinite(self.lat).any())

    def at(self, times: Times) -> Series:
        """With NaN at the times that it lacks."""
        steps = np.minimum(np.searchsorted(self.times.seconds, times.seconds), len(self.times) - 1)
        values = np.where((self.times.seconds[steps] == times.seconds)[:, None], self.values[steps], np.nan)
        return replace(self, times=times, values=values)

    def only(self, name: str) -> Series:
        found = [name] if name in self.names else [own for own in self.names if label_of(own) == label_of(name)]
        if len(found) != 1:
            raise ChdError(f"There is no series '{name}'; choose one of {listing(self.names, 40)}.")
        return Series(self.times, found, self.values[:, [self.names.index(found[0])]], self.units)

    def without(self, names: Sequence[str]) -> Series:
        kept = [column for column, name in enumerate(self.names) if name not in names]
        if not kept:
            raise ChdError(f"There is no series beside {listing(names)}; give another, or name it in `VARIABLE`.")
        return Series(self.times, [self.names[column] for column in kept], self.values[:, kept], self.units)


def replicate_names(names: Sequence[str], count: int) -> list[str]:
    return [own for name in names for own in (numbered(name, count) if count > 1 else [name])]


def numbered(stem: str, count: int) -> list[str]:
    return [f"{stem}_{number}" for number in range(1, count + 1)]
