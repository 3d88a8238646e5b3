"""Reading the series of chosen cells or places out of a source."""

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
    """The values of these cells, as runs of [step, cell] in order of time. By default it covers the whole record."""
    window = source.places.window_of(cells)
    positions = window.position(cells)
    for slab in source.stream(window, progress, steps):
        yield slab.values.take(positions, axis=1)


def extract(
    source: Source, places: tuple[ArrayLike, ArrayLike] | None, names: Sequence[str] | None, progress: Progress
) -> Series:
    """The whole series at the cell or station nearest to each place.

    ``places`` is (latitudes, longitudes). Their series are called ``names``, or else point_1, point_2 and so on.
    A place outside the data gets an empty series and a warning. Without places, it gives all series of a table.
    """
    if places is None:
        return _all_of_table(source, progress)

    lat, lon = places
    cells, is_inside = source.places.locate(lat, lon)
    names = names or numbered("point", cells.size)
    if not is_inside.any():
        raise ChdError(f"All points lie outside the data ({source.places.extent}); choose points within it.")
    outside_names = [name for name, inside in zip(names, is_inside) if not inside]
    if outside_names:
        progress.warn(f"Outside the data ({source.places.extent}), and left empty: {listing(outside_names)}.")
    return _read_whole(source, cells, is_inside, names, progress)


def _all_of_table(source: Source, progress: Progress) -> Series:
    stations = source.places
    if not isinstance(stations, Stations):
        raise ChdError(
            f"{source.name} is a grid, so it needs points; give `ORIGINS` to say where the series should be taken."
        )
    cells = np.arange(stations.size)
    is_inside = np.ones(stations.size, dtype=bool)
    return _read_whole(source, cells, is_inside, stations.names, progress)


def _read_whole(
    source: Source, cells: np.ndarray, is_inside: np.ndarray, names: Sequence[str], progress: Progress
) -> Series:
    """One series for each cell. Those that are not inside have no values, cell or place."""
    require_within("The table of series", source.steps * cells.size, "table cells")
    values_inside = np.concatenate(list(stream_cells(source, cells[is_inside], progress)))
    values = np.full((source.steps, cells.size), np.nan, dtype=values_inside.dtype)
    values[:, is_inside] = values_inside
    lat, lon = source.places.centres(cells)
    return Series(
        times=source.times,
        names=list(names),
        values=values,
        units=source.units,
        cells=np.where(is_inside, cells, -1),
        lat=np.where(is_inside, lat, np.nan),
        lon=np.where(is_inside, lon, np.nan),
    )
