"""A surface from values at scattered points."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..correlation.curves import Curve
from ..errors import ChdError
from ..progress import Progress
from ..series.raster import Band, Raster
from ..space.extent import Extent
from ..space.geodesy import distance_km
from ..space.grid import LatLonGrid
from ..space.stations import Stations
from .weights import Sites

SURFACE_METHODS = ("kriging", "idw", "nearest")
#: Farther points change little. A few are kept for "nearest", since the search for them is on a sphere.
_NEIGHBOURS = {"kriging": 40, "idw": 200, "nearest": 4}
_LEAST_POINTS, _MOST_FITTED, _MOST_CELLS = 3, 300, 20_000_000


def fit_covariance(lat: np.ndarray, lon: np.ndarray, values: np.ndarray, progress: Progress) -> tuple[Curve, float]:
    """The exponential curve with a nugget, and the variance, by restricted maximum likelihood."""
    from scipy.linalg import cho_factor, cho_solve
    from scipy.optimize import minimize

    some = np.random.default_rng(0).permutation(np.lexsort((lon, lat)))[:_MOST_FITTED]
    apart_km, values = distance_km(lat[some, None], lon[some, None], lat[some], lon[some]), values[some]
    span = np.log(max(apart_km.max(), 1e-3))

    def curve(unknowns: np.ndarray) -> Curve:
        return Curve(
            float(np.exp(np.clip(unknowns[0], span - 6, span + 1))), float(np.clip(unknowns[1], 0.01, 1 - 1e-6))
        )

    def misfit(unknowns: np.ndarray) -> tuple[float, float]:
        progress.check()
        matrix = curve(unknowns)(apart_km)
        np.fill_diagonal(matrix, 1.0)
        factor = cho_factor(matrix)
        to_mean = cho_solve(factor, np.ones(values.size))
        residual = values - to_mean @ values / to_mean.sum()
        variance = max(float(residual @ cho_solve(factor, residual)) / (values.size - 1), 1e-300)
        return (values.size - 1) * np.log(variance) + 2 * np.log(np.diag(factor[0])).sum() + np.log(
            to_mean.sum()
        ), variance

    start = min(
        (np.array([span - k, sill]) for k in range(5) for sill in (0.5, 0.9)), key=lambda trial: misfit(trial)[0]
    )
    best = minimize(
        lambda unknowns: misfit(unknowns)[0], start, method="Nelder-Mead", options={"xatol": 1e-3, "fatol": 1e-3}
    ).x
    return curve(best), misfit(best)[1]


def even_grid(box: Extent, cell_degrees: float | None, cells_across: int) -> LatLonGrid:
    """Centres on multiples of the cell size, which by default is a round one."""
    rough = max(box.north - box.south, box.width, 1e-3) / cells_across
    size = cell_degrees or min(s for s in 10 ** np.floor(np.log10(rough)) * np.array([1, 2.5, 5, 10]) if s >= rough)
    (south, north), (west, east) = (
        (np.floor(low / size + 1e-6), np.ceil(high / size - 1e-6))
        for low, high in ((box.south, box.north), (box.west, box.west + box.width))
    )
    if (north - south + 1) * (east - west + 1) > _MOST_CELLS:
        raise ChdError(f"That would be over {_MOST_CELLS:,} cells; raise `CELL_DEGREES` or shrink `EXTENT`.")
    lat, lon = (size * np.arange(low, high + 1) for low, high in ((south, north), (west, east)))
    return LatLonGrid(lat[np.abs(lat) <= 90].round(9), lon[lon < lon[0] + 360 - size / 2].round(9))


def search_grid(box: Extent, cell_degrees: float | None) -> tuple[np.ndarray, np.ndarray]:
    """The centres of an even grid that lie in the box, if any do."""
    grid = even_grid(box, cell_degrees, 30)
    inside = grid.cells_in(box)
    return grid.centres(inside if inside.size else np.arange(grid.size))


@dataclass(frozen=True)
class Surface:
    raster: Raster
    #: Of leaving each point out in turn.
    rmse: float


def interpolate_surface(
    points: np.ndarray, name: str, method: str, extent: Extent | None, cell_degrees: float | None, progress: Progress
) -> Surface:
    """``points`` is [(lat, lon, value), point]."""
    usable = np.isfinite(points).all(axis=0)
    if usable.sum() < _LEAST_POINTS:
        raise ChdError(f"Only {usable.sum()} points have a place and a value of {name}; give at least {_LEAST_POINTS}.")
    if not usable.all():
        progress.warn(f"{(~usable).sum():,} points have no place or no {name}, and are left out.")
    lat, lon, values = points[:, usable]
    grid = even_grid(extent or Stations([name] * lat.size, lat, lon).extent, cell_degrees, 200)
    curve, variance = fit_covariance(lat, lon, values, progress) if method == "kriging" else (None, np.nan)
    if curve:
        progress.info(f"Fitted correlation of {name}: {curve}, with a standard deviation of {variance**0.5:.4g}.")
    sites, kind = Sites(lat, lon, curve), "ordinary" if curve else method
    left_out = sites.leaving_out(np.arange(0, lat.size, 1 + lat.size // 3000), _NEIGHBOURS[method])
    misses = left_out.combine(left_out.weights(kind), values) - values[:: 1 + lat.size // 3000]
    rmse = float(np.sqrt(np.mean(misses**2)))
    progress.info(f"Leave-one-out RMSE: {rmse:.4g}; the values' own standard deviation is {values.std(ddof=1):.4g}.")

    surface, error = np.empty((2, grid.size), dtype=np.float32)
    for cells in np.array_split(np.arange(grid.size), 1 + grid.size // 2000):
        near = sites.around(*grid.centres(cells), _NEIGHBOURS[method])
        weights = near.weights(kind)
        surface[cells], error[cells] = near.combine(weights, values), np.sqrt(variance * near.variance(weights))
        progress.update((cells[-1] + 1) / grid.size)
    units = "km" if name.endswith("_km") else ""
    # The band's name must suit NetCDF and differ from the axes'.
    is_plain = name.isascii() and name.isidentifier() and name not in ("lat", "lon", "crs", "std_error")
    bands = {name if is_plain else "value": Band(surface, f"{name} by {method}", units)}
    if curve:
        bands["std_error"] = Band(error, "Kriging standard error", units)
    record = {"field": name, "method": method, "points": str(lat.size), "leave_one_out_rmse": f"{rmse:.6g}"}
    return Surface(Raster(grid, grid.whole, bands, record), rmse)
