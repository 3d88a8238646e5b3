"""Ring means: the mean correlation of the cells met at one distance, on 360 bearings."""

from __future__ import annotations

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

from ..product import product
from ..space.geodesy import angles, destination, unit_vectors
from ..space.grid import Grid
from .fields import CorrelationField

BEARINGS = 360
_RADIUS_NODES = 7


def smooth_in_radius(radii_km: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """A few Chebyshev radii, and the [radius, node] weights that carry a smooth function from them to all."""
    nodes = chebyshev.chebpts1(count)
    middle, half = (radii_km.max() + radii_km.min()) / 2, np.ptp(radii_km) / 2
    at_radii, at_nodes = (chebyshev.chebvander(x, count - 1) for x in ((radii_km - middle) / half, nodes))
    # The polynomials are orthogonal over their nodes, so no system needs solving.
    return middle + half * nodes, at_radii @ (at_nodes / (at_nodes**2).sum(axis=0)).T


def ring_points(lat: float, radii_km: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """[radius, bearing]: latitudes, and longitudes east of the origin's."""
    radii_km, bearings = np.ravel(radii_km), np.arange(181.0)
    if radii_km.size > 2 * _RADIUS_NODES and 0 < np.ptp(radii_km) < 2000:
        # Solving geodesics would be a map's largest cost after its products. This is within a millimetre.
        nodes_km, weights = smooth_in_radius(radii_km, _RADIUS_NODES)
        at_nodes = unit_vectors(*destination(lat, 0.0, bearings, nodes_km[:, None]))
        ring_lat, east = angles(product(weights, at_nodes.reshape(_RADIUS_NODES, -1)).reshape(radii_km.size, -1, 3))
    else:
        ring_lat, east = destination(lat, 0.0, bearings, radii_km[:, None])
    # The western half mirrors the eastern.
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
