"""Ring means: the mean correlation of the cells met at one distance, on 360 bearings."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..data.grid import Grid
from ..geodesy import destination
from .fields import CorrelationField

BEARINGS = 360


def ring_points(lat: float, radii_km: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """[radius, bearing]: latitudes, and longitudes east of the origin's."""
    ring_lat, east = destination(lat, 0.0, np.arange(181.0), np.reshape(radii_km, (-1, 1)))
    # The western half mirrors the eastern, which halves the geodesy.
    return np.hstack([ring_lat, ring_lat[:, -2:0:-1]]), np.hstack([east, -east[:, -2:0:-1]])


def ring_cells(grid: Grid, origin: int, radii_km: ArrayLike) -> np.ndarray:
    """[radius, bearing]: the nearest cell, or -1 off the grid."""
    lat, lon = grid.centres(origin)
    ring_lat, east = ring_points(float(lat), radii_km)
    cells, on_grid = grid.locate(ring_lat, lon + east)
    return np.where(on_grid, cells, -1)


def mean_and_coverage(rho: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Over the last axis, that of the bearings, leaving out NaN."""
    count = (~np.isnan(rho)).sum(axis=-1)
    with np.errstate(invalid="ignore"):
        return np.nansum(rho, axis=-1) / count, count / BEARINGS


def ring_means(field: CorrelationField, radii_km: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """The ring mean and the coverage at each radius."""
    cells = ring_cells(field.grid, field.origin, radii_km)
    rho = np.full(cells.shape, np.nan)
    rho[cells >= 0] = field.at(cells[cells >= 0])
    return mean_and_coverage(rho)
