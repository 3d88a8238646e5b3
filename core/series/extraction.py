"""The series at given places."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..errors import ChdError
from ..progress import Progress
from ..space.stations import Stations
from ..wording import listing
from .limits import require_within
from .named_series import Series, numbered
from .source import Source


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
            raise ChdError(f"{source.name} is a grid, so it needs points; give `ORIGINS`.")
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
