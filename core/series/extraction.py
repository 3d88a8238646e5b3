"""The series at given places."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from ..errors import ChdError
from ..progress import Progress
from ..reading.selection import label_of, listing
from ..space.places import Stations
from .limits import require_within
from .source import Source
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
            raise ChdError(f"There is no series beside {listing(names)}; give another, or name it in VARIABLE.")
        return Series(self.times, [self.names[column] for column in kept], self.values[:, kept], self.units)


def replicate_names(names: Sequence[str], count: int) -> list[str]:
    return [own for name in names for own in (numbered(name, count) if count > 1 else [name])]


def numbered(stem: str, count: int) -> list[str]:
    return [f"{stem}_{number}" for number in range(1, count + 1)]


def stream_cells(
    source: Source, cells: np.ndarray, progress: Progress, steps: np.ndarray | None = None
) -> Iterator[np.ndarray]:
    """Runs of [step, cell]."""
    window = source.places.window_of(cells)
    positions = window.position(cells)
    for slab in source.stream(window, progress, steps):
        yield slab.values.take(positions, axis=1)


def extract(
    source: Source, places: tuple[ArrayLike, ArrayLike] | None, names: Sequence[str] | None, progress: Progress
) -> Series:
    """At the nearest cell or station of each (lat, lon); without places, all series of a table."""
    if places is None:
        if not isinstance(source.places, Stations):
            raise ChdError(f"{source.name} is a grid, so it needs points; give ORIGINS or ORIGIN.")
        cells, inside, names = (
            np.arange(source.places.size),
            np.ones(source.places.size, dtype=bool),
            source.places.names,
        )
    else:
        cells, inside = source.places.locate(*places)
        names = names or numbered("point", cells.size)
        if not inside.any():
            raise ChdError(f"All points lie outside the data ({source.places.extent}); move them.")
        if outside := [name for name, is_inside in zip(names, inside) if not is_inside]:
            progress.warn(f"Outside the data ({source.places.extent}), and left empty: {listing(outside)}.")
    require_within("The table of series", source.steps * cells.size, "table cells")
    found = np.concatenate(list(stream_cells(source, cells[inside], progress)))
    values = np.full((source.steps, cells.size), np.nan, dtype=found.dtype)
    values[:, inside] = found
    lat, lon = (np.where(inside, axis, np.nan) for axis in source.places.centres(cells))
    return Series(source.times, list(names), values, source.units, np.where(inside, cells, -1), lat, lon)
