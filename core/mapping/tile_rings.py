"""Ring means for many origins at once, a batch of radii at a time."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from ..correlation.rings import BEARINGS, ring_cells, ring_points, smooth_in_radius
from ..product import product
from ..space.curved_grid import CurvedGrid
from ..space.geodesy import destination
from ..space.grid import Grid, LatLonGrid, nearest_index
from .tile_pass import Neighbourhood

RADII_AT_ONCE = 48


def _radii_km(step_km: float, batch: int) -> np.ndarray:
    return step_km * np.arange(batch * RADII_AT_ONCE, (batch + 1) * RADII_AT_ONCE)


class TileRings:
    """Gives [origin, radius] ring means and coverages. A mean is infinite if its ring leaves the neighbourhood."""

    def __init__(self, grid: Grid) -> None:
        self._grid = grid

    def means(
        self, around: Neighbourhood, which: np.ndarray, step_km: np.ndarray, batch: int
    ) -> tuple[np.ndarray, np.ndarray]:
        """For the origins ``which``, all in one row."""
        cells = np.array(
            [ring_cells(self._grid, around.origins[i], _radii_km(km, batch)) for i, km in zip(which, step_km)]
        )
        rho = around.at(cells, which[:, None, None])
        return _mean_and_coverage(np.nansum(rho, axis=2), (~np.isnan(rho)).sum(axis=2))


class ShiftedRings(TileRings):
    """Where longitudes are evenly spaced, a row's rings differ only by a shift, so one sparse matrix serves it."""

    _grid: LatLonGrid
    #: Weights that are kept for the next tile in the band: about 50 MB.
    _MOST_KEPT = 6_000_000

    def __init__(self, grid: LatLonGrid) -> None:
        super().__init__(grid)
        self._stencils: dict[tuple[int, int], tuple[np.ndarray, np.ndarray, sparse.csr_matrix]] = {}
        self._kept = 0

    def _stencil(self, row: int, step_km: float, batch: int) -> tuple[np.ndarray, np.ndarray, sparse.csr_matrix]:
        """The rows and column offsets that the rings meet, and how often each ring meets each."""
        if (row, batch) not in self._stencils:
            if self._kept > self._MOST_KEPT:
                self._stencils, self._kept = {}, 0
            grid = self._grid
            lat, east = ring_points(float(grid.lat[row]), _radii_km(step_km, batch))
            rows, on_grid = nearest_index(grid.lat_edges, lat)
            offsets = np.floor(east / grid.spacing[1] + 0.5).astype(int)
            # Neighbouring bearings mostly meet the same cell; counting those runs first leaves little to sort.
            low, width = offsets.min(), np.ptp(offsets) + 1
            codes = np.where(on_grid, rows * width + offsets - low, -1)
            starts = np.flatnonzero(np.diff(codes, axis=1, prepend=-2))
            hits, kept = np.diff(starts, append=codes.size).astype(np.float32), codes.ravel()[starts] >= 0
            met, index = np.unique(codes.ravel()[starts[kept]], return_inverse=True)
            ends = np.searchsorted(starts[kept], BEARINGS * np.arange(RADII_AT_ONCE + 1))
            weights = sparse.csr_matrix((hits[kept], index, ends), shape=(RADII_AT_ONCE, met.size))
            self._stencils[row, batch] = met // width, met % width + low, weights
            self._kept += weights.nnz + 2 * met.size
        return self._stencils[row, batch]

    def means(
        self, around: Neighbourhood, which: np.ndarray, step_km: np.ndarray, batch: int
    ) -> tuple[np.ndarray, np.ndarray]:
        width = self._grid.shape[1]
        row, cols = np.divmod(around.origins[which], width)
        rows, offsets, weights = self._stencil(int(row[0]), float(step_km[0]), batch)
        cols = offsets[:, None] + cols
        if self._grid.wraps:
            cells = rows[:, None] * width + cols % width
        else:
            cells = np.where((cols >= 0) & (cols < width), rows[:, None] * width + cols, -1)
        rho = around.at(cells, which)
        missing = np.isnan(rho)
        rho[missing] = 0.0
        total, count = np.split((weights @ np.hstack([rho, ~missing])).T, 2)
        return _mean_and_coverage(total, count)


class SmoothRings(TileRings):
    """On a projected grid a ring is a smooth curve in rows and columns, so a few of its points give the rest."""

    _grid: CurvedGrid
    _RADII, _BEARINGS = 4, 24

    def __init__(self, grid: CurvedGrid) -> None:
        super().__init__(grid)
        # [bearing node, bearing]: trigonometric interpolation.
        spectrum = np.fft.rfft(np.eye(self._BEARINGS))
        spectrum[:, -1] /= 2
        self._to_bearings = (np.fft.irfft(spectrum, BEARINGS) * BEARINGS / self._BEARINGS).astype(np.float32)

    def means(
        self, around: Neighbourhood, which: np.ndarray, step_km: np.ndarray, batch: int
    ) -> tuple[np.ndarray, np.ndarray]:
        nodes, to_radii = smooth_in_radius(_radii_km(1.0, batch), self._RADII)
        lat, lon = (degrees[:, None] for degrees in self._grid.centres(around.origins[which]))
        bearings = np.arange(self._BEARINGS) * 360 / self._BEARINGS
        at_nodes = self._grid.fractional(*destination(lat, lon, bearings, nodes[:, None, None] * step_km[:, None]))[:2]
        row, col = (
            product(
                product(to_radii, axis.reshape(nodes.size, -1)).astype(np.float32).reshape(-1, bearings.size),
                self._to_bearings,
            )
            for axis in at_nodes
        )
        rho = around.at(self._grid.cell_at(row, col).reshape(RADII_AT_ONCE, which.size, BEARINGS), which[:, None])
        missing = np.isnan(rho)
        rho[missing] = 0.0
        return _mean_and_coverage(rho.sum(axis=2).T, BEARINGS - np.count_nonzero(missing, axis=2).T)


def _mean_and_coverage(total: np.ndarray, count: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    with np.errstate(invalid="ignore"):
        return total / count.astype(float), count / float(BEARINGS)


def rings_for(grid: Grid) -> TileRings:
    if isinstance(grid, LatLonGrid):
        even = grid.lon_edges[0] + grid.spacing[1] * np.arange(grid.lon_edges.size)
        # On a wider regional grid, a ring could leave at one side and come back at the other.
        is_closed_or_narrow = grid.wraps or np.ptp(grid.lon_edges) <= 180.0
        if is_closed_or_narrow and np.abs(grid.lon_edges - even).max() < 1e-3 * grid.spacing[1]:
            return ShiftedRings(grid)
    # A curved grid that wraps around the globe has a seam, across which nothing is smooth.
    if (
        isinstance(grid, CurvedGrid)
        and grid.farthest_km(grid.shape[0] // 2 * grid.shape[1] + grid.shape[1] // 2) < 12_000
    ):
        return SmoothRings(grid)
    return TileRings(grid)
