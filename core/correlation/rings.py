"""Ring means: the mean correlation of the cells met at one distance from an origin, on 360 bearings.

This is the mean that the thesis's circle checks take (its section 4.3.7). With ρ_b(d) for the correlation of the
cell nearest to the point d km away on bearing b:

    ring mean(d) = Σ ρ_b(d) / m,    over the m bearings among 0, 1, ... 359 that have a correlation
    coverage(d)  = m / 360

A cell counts as often as it is met. A bearing has no correlation if its point is off the grid, or if its cell is
empty or constant. Leaving those out, and the coverage, are ours.
"""

from __future__ import annotations

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

from ..product import product
from ..space.geodesy import angles, destination, unit_vectors
from ..space.grid import Grid
from .fields import CorrelationField

BEARINGS = 360
#: Stands for a cell where a ring's point is off the grid.
OFF_GRID = -1
#: North through east to south. The western half of a ring mirrors these.
_EASTERN_BEARINGS = np.arange(181.0)
#: Interpolating between this many radii is within a millimetre of the geodesic, over a span up to the one below.
_RADIUS_NODES = 7
_WIDEST_INTERPOLATED_KM = 2000
#: For fewer radii, interpolating saves less than it costs.
_FEWEST_INTERPOLATED_RADII = 2 * _RADIUS_NODES + 1


def ring_means(field: CorrelationField, radii_km: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """The ring mean and the coverage around the field's origin, each as [radius]."""
    cells = ring_cells(field.grid, field.origin, radii_km)
    on_grid = cells != OFF_GRID
    rho = np.full(cells.shape, np.nan)
    rho[on_grid] = field.at(cells[on_grid])
    return mean_and_coverage(rho)


def mean_and_coverage(rho: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Σρ / m and m / 360 from correlations as [..., bearing], of which m are not NaN. The mean is NaN if m is 0."""
    count = (~np.isnan(rho)).sum(axis=-1)
    with np.errstate(invalid="ignore"):
        mean = np.nansum(rho, axis=-1) / count
    return mean, count / BEARINGS


def ring_cells(grid: Grid, origin: int, radii_km: ArrayLike) -> np.ndarray:
    """[radius, bearing]: the cell nearest to each point of each ring, or ``OFF_GRID``."""
    lat, lon = grid.centres(origin)
    ring_lat, degrees_east = ring_points(float(lat), radii_km)
    cells, on_grid = grid.locate(ring_lat, lon + degrees_east)
    return np.where(on_grid, cells, OFF_GRID)


def ring_points(lat: float, radii_km: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """The rings around an origin at this latitude, as latitudes and as degrees east of it, each [radius, bearing]."""
    ring_lat, degrees_east = _eastern_half(lat, np.ravel(radii_km))
    # Bearings 181 to 359 are the mirror images of 179 down to 1.
    mirrored = slice(-2, 0, -1)
    return np.hstack([ring_lat, ring_lat[:, mirrored]]), np.hstack([degrees_east, -degrees_east[:, mirrored]])


def _eastern_half(lat: float, radii_km: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The ends of the geodesics from (lat, 0) on bearings 0 to 180: latitudes and longitudes as [radius, bearing].

    Solving every geodesic would be a map's largest cost after its products. So for many radii only a few are solved,
    and the rest are interpolated, as unit vectors, which are smooth even across a pole.
    """
    can_interpolate = radii_km.size >= _FEWEST_INTERPOLATED_RADII and 0 < np.ptp(radii_km) < _WIDEST_INTERPOLATED_KM
    if not can_interpolate:
        return destination(lat, 0.0, _EASTERN_BEARINGS, radii_km[:, None])

    nodes_km, weights = radius_interpolation(radii_km, _RADIUS_NODES)
    at_nodes = unit_vectors(*destination(lat, 0.0, _EASTERN_BEARINGS, nodes_km[:, None]))
    at_radii = product(weights, at_nodes.reshape(_RADIUS_NODES, -1))
    return angles(at_radii.reshape(radii_km.size, _EASTERN_BEARINGS.size, 3))


def radius_interpolation(radii_km: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Chebyshev interpolation over the span of these radii: ``count`` nodes in km, and weights as [radius, node].

    For a smooth function f, f(radius) ≈ Σ over nodes of weight · f(node). With the span scaled to -1 ... 1, and T_k
    for the Chebyshev polynomials, which are orthogonal over their nodes:

        weight(radius, node) = Σ over k < count of T_k(radius) · T_k(node) / (Σ over nodes of T_k²)
    """
    middle_km = (radii_km.max() + radii_km.min()) / 2
    half_span_km = np.ptp(radii_km) / 2
    nodes = chebyshev.chebpts1(count)
    at_nodes = chebyshev.chebvander(nodes, count - 1)
    at_radii = chebyshev.chebvander((radii_km - middle_km) / half_span_km, count - 1)
    weights = at_radii @ (at_nodes / (at_nodes**2).sum(axis=0)).T
    return middle_km + half_span_km * nodes, weights
