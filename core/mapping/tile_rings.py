"""Ring means for many origins at once, a batch of radii at a time.

All three classes give the ring mean of ``correlation.rings``: Σρ / m, over the m of 360 bearings that have a
correlation. ``TileRings`` does so plainly, and the other two are shortcuts for the commonest kinds of grid.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..correlation.rings import BEARINGS, OFF_GRID, radius_interpolation, ring_cells, ring_points
from ..product import product
from ..space.curved_grid import CurvedGrid
from ..space.geodesy import destination
from ..space.grid import Grid, LatLonGrid, nearest_index
from .tile_pass import Neighbourhood

#: A batch spans six cells. Longer ones would mostly work out rings beyond the CHD, and shorter ones cost more calls.
RADII_PER_BATCH = 48

#: Longitudes count as evenly spaced if none is out of place by more than this share of a cell.
_EVEN_WITHIN = 1e-3
#: On a wider regional grid, a ring could leave at one side and come back at the other.
_WIDEST_SHIFTED_DEGREES = 180.0
#: A curved grid that reaches farther from its middle may wrap round the globe, and nothing is smooth across a seam.
_FARTHEST_SMOOTH_KM = 12_000
#: Stencils are kept for the next tile up to this many numbers in all: about 50 MB.
_MOST_NUMBERS_KEPT = 6_000_000
#: On a curved grid, these few radii and bearings of a batch are located, and the rest are interpolated.
_RADIUS_NODES = 4
_BEARING_NODES = 24


@dataclass(frozen=True)
class RingMeans:
    """Each array is [origin, radius]."""

    #: NaN if the ring has no data, and infinite if it leaves the neighbourhood.
    mean: np.ndarray
    coverage: np.ndarray

    @classmethod
    def from_totals(cls, total: np.ndarray, count: np.ndarray) -> RingMeans:
        """From Σρ and the number of bearings that it runs over."""
        with np.errstate(invalid="ignore"):
            return cls(mean=total / count.astype(float), coverage=count / float(BEARINGS))


def rings_for(grid: Grid) -> TileRings:
    """The fastest way to take ring means that is valid on this grid."""
    if isinstance(grid, LatLonGrid) and _can_shift_rings(grid):
        return ShiftedRings(grid)
    if isinstance(grid, CurvedGrid) and _is_regional(grid):
        return SmoothRings(grid)
    return TileRings(grid)


def _can_shift_rings(grid: LatLonGrid) -> bool:
    _, lon_step = grid.spacing
    even_edges = grid.lon_edges[0] + lon_step * np.arange(grid.lon_edges.size)
    is_even = np.abs(grid.lon_edges - even_edges).max() < _EVEN_WITHIN * lon_step
    is_narrow = np.ptp(grid.lon_edges) <= _WIDEST_SHIFTED_DEGREES
    return bool(is_even and (grid.wraps or is_narrow))


def _is_regional(grid: CurvedGrid) -> bool:
    rows, cols = grid.shape
    middle_cell = rows // 2 * cols + cols // 2
    return grid.farthest_km(middle_cell) < _FARTHEST_SMOOTH_KM


def _radii_km(step_km: float, batch: int) -> np.ndarray:
    """A batch's radii. Batch 0 starts at the origin itself."""
    return step_km * np.arange(batch * RADII_PER_BATCH, (batch + 1) * RADII_PER_BATCH)


class TileRings:
    """For any grid: locates every point of every ring."""

    def __init__(self, grid: Grid) -> None:
        self._grid = grid

    def means(self, around: Neighbourhood, which: np.ndarray, step_km: np.ndarray, batch: int) -> RingMeans:
        """One batch of rings for some origins, which must all be in one row of the grid.

        ``which`` holds their indices in ``around.origins``, and ``step_km`` their steps from radius to radius.
        """
        rings_of_origins = [
            ring_cells(self._grid, origin, _radii_km(own_step_km, batch))
            for origin, own_step_km in zip(around.origins[which], step_km)
        ]
        rho = around.at(np.array(rings_of_origins), which[:, None, None])  # [origin, radius, bearing]
        return RingMeans.from_totals(np.nansum(rho, axis=2), (~np.isnan(rho)).sum(axis=2))


@dataclass(frozen=True)
class _Stencil:
    """The cells that a batch of rings meets, for an origin anywhere in one row."""

    #: [cell met]: its row of the grid.
    rows: np.ndarray
    #: [cell met]: how many columns east of the origin it is.
    col_offsets: np.ndarray
    #: [radius, cell met]: on how many bearings the ring meets it.
    hits: sparse.csr_matrix

    @property
    def numbers_held(self) -> int:
        return self.hits.nnz + self.rows.size + self.col_offsets.size


class ShiftedRings(TileRings):
    """For evenly spaced longitudes, where the rings of all origins in a row differ only by a shift in column.

    One sparse matrix then serves the whole row:

        Σρ (radius, origin) = Σ over the cells met of hits(radius, cell) · ρ(cell, origin)
    """

    _grid: LatLonGrid

    def __init__(self, grid: LatLonGrid) -> None:
        super().__init__(grid)
        #: By (row, batch).
        self._stencils: dict[tuple[int, int], _Stencil] = {}
        self._numbers_kept = 0

    def means(self, around: Neighbourhood, which: np.ndarray, step_km: np.ndarray, batch: int) -> RingMeans:
        origin_rows, origin_cols = np.divmod(around.origins[which], self._grid.shape[1])
        stencil = self._stencil(int(origin_rows[0]), float(step_km[0]), batch)
        rho = around.at(self._cells_met(stencil, origin_cols), which)  # [cell met, origin]
        missing = np.isnan(rho)
        rho[missing] = 0.0

        # Side by side, the totals and the counts take one sparse product instead of two.
        totals_and_counts = (stencil.hits @ np.hstack([rho, ~missing])).T
        return RingMeans.from_totals(total=totals_and_counts[: which.size], count=totals_and_counts[which.size :])

    def _cells_met(self, stencil: _Stencil, origin_cols: np.ndarray) -> np.ndarray:
        """[cell met, origin]: the stencil, laid on the grid at each origin's column."""
        width = self._grid.shape[1]
        row_starts = stencil.rows[:, None] * width
        cols = stencil.col_offsets[:, None] + origin_cols
        if self._grid.wraps:
            return row_starts + cols % width
        return np.where((cols >= 0) & (cols < width), row_starts + cols, OFF_GRID)

    def _stencil(self, row: int, step_km: float, batch: int) -> _Stencil:
        """The stencil that an earlier tile left, or else a new one."""
        if (row, batch) not in self._stencils:
            if self._numbers_kept > _MOST_NUMBERS_KEPT:
                self._stencils.clear()
                self._numbers_kept = 0
            stencil = _new_stencil(self._grid, row, _radii_km(step_km, batch))
            self._stencils[row, batch] = stencil
            self._numbers_kept += stencil.numbers_held
        return self._stencils[row, batch]


def _new_stencil(grid: LatLonGrid, row: int, radii_km: np.ndarray) -> _Stencil:
    ring_lat, degrees_east = ring_points(float(grid.lat[row]), radii_km)
    rows, on_grid = nearest_index(grid.lat_edges, ring_lat)
    _, lon_step = grid.spacing
    col_offsets = np.floor(degrees_east / lon_step + 0.5).astype(int)

    # Number the cells row by row within the rings' own span of columns, so that one integer names each.
    westmost = col_offsets.min()
    width = np.ptp(col_offsets) + 1
    cells = np.where(on_grid, rows * width + col_offsets - westmost, OFF_GRID)
    cells_met, hits = _count_hits(cells)
    return _Stencil(rows=cells_met // width, col_offsets=cells_met % width + westmost, hits=hits)


def _count_hits(cells: np.ndarray) -> tuple[np.ndarray, sparse.csr_matrix]:
    """From cells as [radius, bearing]: the distinct ones, and [radius, distinct cell] how often each ring meets each.

    Neighbouring bearings mostly meet the same cell. Counting those runs first leaves little to sort.
    """
    starts_a_run = np.ones(cells.shape, dtype=bool)
    starts_a_run[:, 1:] = cells[:, 1:] != cells[:, :-1]
    run_starts = np.flatnonzero(starts_a_run)
    run_lengths = np.diff(run_starts, append=cells.size).astype(np.float32)
    run_cells = cells.ravel()[run_starts]

    on_grid = run_cells != OFF_GRID
    distinct, columns = np.unique(run_cells[on_grid], return_inverse=True)
    first_run_of_ring = np.searchsorted(run_starts[on_grid], BEARINGS * np.arange(len(cells) + 1))
    hits = sparse.csr_matrix((run_lengths[on_grid], columns, first_run_of_ring), shape=(len(cells), distinct.size))
    return distinct, hits


class SmoothRings(TileRings):
    """For projected grids, on which a ring is a smooth curve in rows and columns.

    Only a few points of a batch are located. The fractional row and column of the rest are interpolated: by a
    polynomial along the radius, and by a Fourier series around the ring.
    """

    _grid: CurvedGrid

    def __init__(self, grid: CurvedGrid) -> None:
        super().__init__(grid)
        self._node_bearings = np.arange(_BEARING_NODES) * 360 / _BEARING_NODES
        self._bearing_weights = _bearing_interpolation()

    def means(self, around: Neighbourhood, which: np.ndarray, step_km: np.ndarray, batch: int) -> RingMeans:
        cells = self._ring_cells(around.origins[which], step_km, batch)
        rho = around.at(cells, which[:, None])  # [radius, origin, bearing]
        missing = np.isnan(rho)
        rho[missing] = 0.0
        count = BEARINGS - np.count_nonzero(missing, axis=2)
        return RingMeans.from_totals(rho.sum(axis=2).T, count.T)

    def _ring_cells(self, origins: np.ndarray, step_km: np.ndarray, batch: int) -> np.ndarray:
        """[radius, origin, bearing]: the nearest cell, or ``OFF_GRID``."""
        # Counted in steps, the radii are the same for all origins, and so are the weights.
        nodes_in_steps, radius_weights = radius_interpolation(_radii_km(1.0, batch), _RADIUS_NODES)
        nodes_km = nodes_in_steps[:, None, None] * step_km[:, None]
        lat, lon = self._grid.centres(origins[:, None])
        node_row, node_col, _ = self._grid.fractional(*destination(lat, lon, self._node_bearings, nodes_km))

        row = self._interpolated(node_row, radius_weights)
        col = self._interpolated(node_col, radius_weights)
        return self._grid.cell_at(row, col)

    def _interpolated(self, at_nodes: np.ndarray, radius_weights: np.ndarray) -> np.ndarray:
        """From [radius node, origin, bearing node] to [radius, origin, bearing]."""
        at_radii = product(radius_weights, at_nodes.reshape(_RADIUS_NODES, -1)).astype(np.float32)
        at_bearings = product(at_radii.reshape(-1, _BEARING_NODES), self._bearing_weights)
        return at_bearings.reshape(RADII_PER_BATCH, -1, BEARINGS)


def _bearing_interpolation() -> np.ndarray:
    """[bearing node, bearing]: weights that carry a smooth periodic function from the nodes to all 360 bearings.

    Each row is the Fourier series that is 1 at its own node and 0 at the others.
    """
    spectrum = np.fft.rfft(np.eye(_BEARING_NODES))
    spectrum[:, -1] /= 2  # the longer series counts the highest frequency twice, as positive and as negative
    weights = np.fft.irfft(spectrum, BEARINGS) * BEARINGS / _BEARING_NODES
    return weights.astype(np.float32)
