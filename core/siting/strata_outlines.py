"""The area of each stratum, as strips of grid cells for a GIS to merge."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..interpolation.even_grid import even_grid
from ..interpolation.known_sites import Sites
from ..space.extent import Extent
from ..space.grid import Grid
from ..space.outlines import Outline
from ..space.places import Places

_NO_STRATUM = -1
#: Stations' areas are drawn on a grid this fine, whose steps hardly show on a map of them all.
_CELLS_ACROSS = 300
#: That grid reaches past the outermost stations by this share of their box, so that none lies on its edge.
_MARGIN_SHARE = 0.08
#: Gives stations that share a place a box.
_LEAST_SIDE_DEGREES = 0.1


def strata_outlines(places: Places, cells: np.ndarray, labels: np.ndarray) -> list[list[Outline]]:
    """For each stratum, the outlines of its unbroken runs of cells along the grid's rows.

    A table's stations have no cells, so each stands for the area that is nearer to it than to any other.
    """
    if isinstance(places, Grid):
        grid_labels = np.full(places.size, _NO_STRATUM)
        grid_labels[cells] = labels
        return _strips_by_stratum(places, grid_labels)
    grid = _grid_around(places.extent)
    stations = Sites(*places.centres(cells))
    lat, lon = grid.centres(np.arange(grid.size))
    nearest_station = stations.around(lat, lon, count=1).sites[:, 0]
    return _strips_by_stratum(grid, labels[nearest_station])


def _grid_around(box: Extent) -> Grid:
    margin = _MARGIN_SHARE * max(box.north - box.south, box.width, _LEAST_SIDE_DEGREES)
    wider = Extent(box.south - margin, box.north + margin, box.west - margin, box.west + box.width + margin)
    return even_grid(wider, cell_degrees=None, cells_across=_CELLS_ACROSS)


def _strips_by_stratum(grid: Grid, labels: np.ndarray) -> list[list[Outline]]:
    """``labels`` holds the stratum of every cell of the grid."""
    corner_lat, corner_lon = grid.corners()
    strips: list[list[Outline]] = [[] for _ in range(labels.max() + 1)]
    for row, row_labels in enumerate(labels.reshape(grid.shape)):
        for start, stop in _runs_of_equal_labels(row_labels):
            stratum = row_labels[start]
            if stratum == _NO_STRATUM:
                continue
            lat = _around_strip(corner_lat, row, start, stop)
            lon = _around_strip(corner_lon, row, start, stop)
            strips[stratum].append(Outline(_without_jumps(lon), lat, is_hole=False))
    return strips


def _runs_of_equal_labels(labels: np.ndarray) -> Iterator[tuple[int, int]]:
    """The start and stop of each."""
    changes = (np.flatnonzero(np.diff(labels)) + 1).tolist()
    return zip([0, *changes], [*changes, labels.size])


def _around_strip(corners: np.ndarray, row: int, start: int, stop: int) -> np.ndarray:
    """One coordinate of a strip's corners: out along one long side, and back along the other."""
    outward = corners[row, start : stop + 1]
    back = corners[row + 1, start : stop + 1][::-1]
    return np.append(outward, back)


def _without_jumps(lon: np.ndarray) -> np.ndarray:
    """The same meridians, running on past ±180 where the strip crosses the antimeridian."""
    turns_jumped = np.round(np.diff(lon, prepend=lon[0]) / 360)
    return lon - 360 * np.cumsum(turns_jumped)
