"""Grids with an even spacing in degrees, laid over a box to interpolate onto."""

from __future__ import annotations

import numpy as np

from ..errors import ChdError
from ..space.extent import Extent
from ..space.grid import LatLonGrid

#: About a metre. A smaller cell size can only be a slip.
LEAST_CELL_DEGREES = 1e-5
#: Each target of a search grid gets a whole series, so by default the grid is coarse.
_SEARCH_CELLS_ACROSS = 30
#: More cells than this come from a mistyped cell size, and would take hours.
_MOST_CELLS = 20_000_000
#: A round cell size is one of these times a power of ten.
_ROUND_SIZES = (1, 2.5, 5, 10)
#: Gives a box around a single point a size.
_LEAST_SIDE_DEGREES = 1e-3
#: An edge that misses a multiple of the cell size by only this share of a cell is on it, and adds no row.
_EDGE_TOLERANCE = 1e-6
#: Coordinates are rounded, so that 3 times 0.1 is 0.3.
_DECIMALS = 9


def even_grid(box: Extent, cell_degrees: float | None, cells_across: int) -> LatLonGrid:
    """The smallest grid that covers the box and has its centres on multiples of the cell size.

    Without ``cell_degrees``, it takes a round size that gives the box's longer side at most ``cells_across`` cells.
    """
    cell_degrees = cell_degrees or _round_cell_degrees(box, cells_across)
    first_row, last_row = _enclosing_multiples(box.south, box.north, cell_degrees)
    first_column, last_column = _enclosing_multiples(box.west, box.west + box.width, cell_degrees)
    if (last_row - first_row + 1) * (last_column - first_column + 1) > _MOST_CELLS:
        raise ChdError(
            f"The grid would have over {_MOST_CELLS:,} cells; give a larger `CELL_DEGREES` or a smaller area."
        )
    lat = cell_degrees * np.arange(first_row, last_row + 1)
    lon = cell_degrees * np.arange(first_column, last_column + 1)
    is_on_globe = np.abs(lat) <= 90
    is_in_first_turn = lon < lon[0] + 360 - cell_degrees / 2
    return LatLonGrid(lat[is_on_globe].round(_DECIMALS), lon[is_in_first_turn].round(_DECIMALS))


def search_grid(box: Extent, cell_degrees: float | None) -> tuple[np.ndarray, np.ndarray]:
    """The latitudes and longitudes of an even grid's centres in the box; or around it, if it holds none."""
    grid = even_grid(box, cell_degrees, _SEARCH_CELLS_ACROSS)
    cells = grid.cells_in(box)
    if not cells.size:
        cells = np.arange(grid.size)
    return grid.centres(cells)


def _round_cell_degrees(box: Extent, cells_across: int) -> float:
    longer_side = max(box.north - box.south, box.width, _LEAST_SIDE_DEGREES)
    least_size = longer_side / cells_across
    power_of_ten = 10 ** np.floor(np.log10(least_size))
    sizes = power_of_ten * np.array(_ROUND_SIZES)
    return sizes[sizes >= least_size].min()


def _enclosing_multiples(low: float, high: float, size: float) -> tuple[float, float]:
    """The closest whole numbers for which first * size <= low and high <= last * size."""
    first = np.floor(low / size + _EDGE_TOLERANCE)
    last = np.ceil(high / size - _EDGE_TOLERANCE)
    return first, last
