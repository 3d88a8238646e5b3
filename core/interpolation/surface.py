"""A surface from values at scattered points."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..errors import ChdError, require_choice
from ..progress import Progress
from ..series.raster import Band, Raster
from ..space.extent import Extent
from ..space.grid import LatLonGrid
from ..space.stations import Stations
from ..wording import counted
from .covariance_fit import Covariance, fit_covariance
from .even_grid import even_grid
from .known_sites import Sites, even_sample

#: The default cell size gives at most this many cells along the longer side.
_CELLS_ACROSS = 200
#: With fewer, leaving one out would leave nothing to interpolate between.
_LEAST_POINTS = 3
#: Leaving out more points than this would hardly change the error.
_MOST_LEFT_OUT = 3000
#: Kriging holds a [neighbour, neighbour] matrix for each cell, so cells are taken this many at a time.
_CELLS_AT_ONCE = 2000
#: A raster's axes and its other band have these names, so the values' band cannot.
_TAKEN_NAMES = ("lat", "lon", "crs", "std_error")


@dataclass(frozen=True)
class _Method:
    #: Its name in ``Neighbourhoods.weights``.
    weights: str
    #: How many of the nearest points a cell uses. Farther ones change little.
    neighbours: int


_METHODS = {
    "kriging": _Method(weights="ordinary_kriging", neighbours=40),
    "idw": _Method(weights="idw", neighbours=200),
    # More than one, since they are sought on a sphere and then measured on the ellipsoid.
    "nearest": _Method(weights="nearest", neighbours=4),
}


@dataclass(frozen=True)
class SurfaceSettings:
    """Each field is the Processing parameter of the same name."""

    method: str = "kriging"
    extent: Extent | None = None
    cell_degrees: float | None = None

    def __post_init__(self) -> None:
        require_choice("METHOD", self.method, _METHODS)


@dataclass(frozen=True)
class PointValues:
    """One value for each point, with NaN for an unknown place or value."""

    #: What the values are, such as "chd_km".
    name: str
    lat: np.ndarray
    lon: np.ndarray
    values: np.ndarray


@dataclass(frozen=True)
class Surface:
    raster: Raster
    #: The error of estimating each point from the others, in the values' units.
    leave_one_out_rmse: float


def interpolate_surface(points: PointValues, settings: SurfaceSettings, progress: Progress) -> Surface:
    """Spread the points' values over an even grid. Kriging adds a band with its standard error."""
    points = _complete_points(points, progress)
    grid = even_grid(settings.extent or _box_around(points), settings.cell_degrees, _CELLS_ACROSS)
    covariance = _fitted_covariance(points, progress) if settings.method == "kriging" else None
    interpolator = _PointInterpolator(points, _METHODS[settings.method], covariance)

    rmse = interpolator.leave_one_out_rmse()
    spread = points.values.std(ddof=1)
    progress.info(f"Leave-one-out RMSE: {rmse:.4g}; the values' own standard deviation is {spread:.4g}.")

    values, std_error = interpolator.onto(grid, progress)
    units = "km" if points.name.endswith("_km") else ""
    bands = {_band_name(points.name): Band(values, f"{points.name} by {settings.method}", units)}
    if covariance:
        bands["std_error"] = Band(std_error, "Kriging standard error", units)
    record = {
        "field": points.name,
        "method": settings.method,
        "points": str(points.values.size),
        "leave_one_out_rmse": f"{rmse:.6g}",
    }
    return Surface(Raster(grid, grid.whole, bands, record), rmse)


class _PointInterpolator:
    """One method, applied to the values at the points."""

    def __init__(self, points: PointValues, method: _Method, covariance: Covariance | None) -> None:
        self._values = points.values
        self._method = method
        self._covariance = covariance
        self._sites = Sites(points.lat, points.lon, covariance.curve if covariance else None)

    def leave_one_out_rmse(self) -> float:
        """sqrt(mean over points of (estimate from the other points - value)^2)."""
        tested = even_sample(self._values.size, _MOST_LEFT_OUT)
        near = self._sites.leaving_out(tested, self._method.neighbours)
        estimates = near.weighted_sum(near.weights(self._method.weights), self._values)
        errors = estimates - self._values[tested]
        return float(np.sqrt(np.mean(errors**2)))

    def onto(self, grid: LatLonGrid, progress: Progress) -> tuple[np.ndarray, np.ndarray]:
        """Each cell's value, and its standard error: sqrt(variance * error share), which needs a covariance."""
        values = np.empty(grid.size, dtype=np.float32)
        std_error = np.full(grid.size, np.nan, dtype=np.float32)
        for cells in np.array_split(np.arange(grid.size), 1 + grid.size // _CELLS_AT_ONCE):
            lat, lon = grid.centres(cells)
            near = self._sites.around(lat, lon, self._method.neighbours)
            weights = near.weights(self._method.weights)
            values[cells] = near.weighted_sum(weights, self._values)
            if self._covariance:
                std_error[cells] = np.sqrt(self._covariance.variance * near.error_share(weights))
            progress.update((cells[-1] + 1) / grid.size)
        return values, std_error


def _complete_points(points: PointValues, progress: Progress) -> PointValues:
    """The points that have both a place and a value."""
    is_complete = np.isfinite(points.lat) & np.isfinite(points.lon) & np.isfinite(points.values)
    if is_complete.sum() < _LEAST_POINTS:
        raise ChdError(
            f"Only {counted(is_complete.sum(), 'point has', 'points have')} a place and a value of {points.name}; "
            f"give at least {_LEAST_POINTS}."
        )
    if not is_complete.all():
        incomplete = counted(int((~is_complete).sum()), "point")
        progress.warn(f"Leaving out {incomplete} without a place or without {points.name}.")
    return PointValues(points.name, points.lat[is_complete], points.lon[is_complete], points.values[is_complete])


def _box_around(points: PointValues) -> Extent:
    """The narrowest box, which may cross the antimeridian. Coordinates that are not degrees are refused."""
    names = [points.name] * points.values.size
    return Stations(names, points.lat, points.lon).extent


def _fitted_covariance(points: PointValues, progress: Progress) -> Covariance:
    covariance = fit_covariance(points.lat, points.lon, points.values, progress)
    progress.info(
        f"Fitted correlation of {points.name}: {covariance.curve}, "
        f"with a standard deviation of {covariance.variance**0.5:.4g}."
    )
    return covariance


def _band_name(field: str) -> str:
    """The field's own name if NetCDF can take it, and otherwise "value"."""
    if field.isascii() and field.isidentifier() and field not in _TAKEN_NAMES:
        return field
    return "value"
