"""Recovering the projection of a grid that gives only its cells' latitudes and longitudes, as CERRA does.

Weather models use Lambert's conformal conic, the polar stereographic or a rotated pole, on a sphere. Each of these
families has two unknowns here, a latitude and a longitude. With the right ones, y is linear in the row number and x
in the column number, so they are found by least squares on the departures from two such lines. The method is ours;
the projections are the spherical ones of Snyder (1987), Map Projections: A Working Manual.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Callable

import numpy as np

from ...space.curved_grid import Plane
from ...space.geodesy import angles, unit_vectors, wrap_longitude
from .coordinates import spread_indices
from .projection import MODEL_EARTH_RADIUS_M, projection_of, rotation

#: The fit uses the cells at this many rows and as many columns, which is plenty for two unknowns.
_SAMPLED_LINES = 13
#: A projection is accepted if it puts every sampled cell this close to its place.
_MOST_MISFIT_CELLS = 0.2
#: The right family needs far fewer; this keeps the wrong ones from taking long.
_MOST_EVALUATIONS = 60
#: The cone degenerates at the equator and at the poles, so the search starts between these latitudes.
_START_LAT_RANGE = (5, 85)
#: The cone's formulas are infinite at a pole, so its parallel and the cells are kept just short of one.
_MOST_PARALLEL = 89.9
_MOST_CELL_LAT = 89.999
#: Keeps a trial that puts all cells at one point from dividing by zero.
_TINY_CELL = 1e-12


@dataclass(frozen=True)
class _Projected:
    """Places in one projection, and that projection as the attributes of a CF grid mapping."""

    y: np.ndarray
    x: np.ndarray
    attrs: dict[str, Any]


#: Projects places (the last two arguments, in degrees) for given values of the two unknowns.
_Family = Callable[[float, float, np.ndarray, np.ndarray], _Projected]


@dataclass(frozen=True)
class _Sample:
    """Some row and column numbers, and the places of the cells where they cross, as [row, column]."""

    rows: np.ndarray
    cols: np.ndarray
    lat: np.ndarray
    lon: np.ndarray


@dataclass(frozen=True)
class _Fit:
    attrs: dict[str, Any]
    #: The slope and intercept of y against the row number, and of x against the column number.
    y_line: np.ndarray
    x_line: np.ndarray
    #: How far each sampled cell's y and x are from those lines.
    misfits_cells: np.ndarray

    @property
    def worst_misfit_cells(self) -> float:
        return float(np.abs(self.misfits_cells).max())


def fit_plane(lat: np.ndarray, lon: np.ndarray) -> Plane | None:
    """The projection in which these centres, in degrees as [row, column], are evenly spaced; None if there is none."""
    row_count, col_count = lat.shape
    rows = spread_indices(row_count, _SAMPLED_LINES)
    cols = spread_indices(col_count, _SAMPLED_LINES)
    sample = _Sample(rows, cols, lat[np.ix_(rows, cols)], lon[np.ix_(rows, cols)])

    middle = (row_count // 2, col_count // 2)
    start_lat = np.copysign(np.clip(abs(lat[middle]), *_START_LAT_RANGE), lat[middle])
    fits = [_fit_family(family, sample, start_lat, lon[middle]) for family in (_conic, _rotated, _polar)]
    best = min(fits, key=lambda fit: fit.worst_misfit_cells)
    if best.worst_misfit_cells > _MOST_MISFIT_CELLS:
        return None
    y = np.polyval(best.y_line, np.arange(row_count))
    x = np.polyval(best.x_line, np.arange(col_count))
    return Plane(projection_of(best.attrs), y, x)


def _fit_family(family: _Family, sample: _Sample, start_lat: float, start_lon: float) -> _Fit:
    """The family's member with the least sum of squared misfits."""
    from scipy.optimize import least_squares

    def fit_for(unknowns: np.ndarray) -> _Fit:
        unknown_lat, unknown_lon = unknowns
        return _fit_lines(family(unknown_lat, unknown_lon, sample.lat, sample.lon), sample)

    def misfits(unknowns: np.ndarray) -> np.ndarray:
        return fit_for(unknowns).misfits_cells

    with np.errstate(all="ignore"):
        solution = least_squares(misfits, [start_lat, start_lon], max_nfev=_MOST_EVALUATIONS)
        return fit_for(solution.x)


def _fit_lines(projected: _Projected, sample: _Sample) -> _Fit:
    """Fit y = a × row + b and x = c × column + d. Misfits are in cells of the size sqrt((a² + c²) / 2)."""
    y_line = np.polyfit(sample.rows, projected.y.mean(axis=1), 1)
    x_line = np.polyfit(sample.cols, projected.x.mean(axis=0), 1)
    y_misfits = projected.y - np.polyval(y_line, sample.rows)[:, None]
    x_misfits = projected.x - np.polyval(x_line, sample.cols)
    cell_size = np.hypot(y_line[0], x_line[0]) / np.sqrt(2) + _TINY_CELL
    return _Fit(projected.attrs, y_line, x_line, misfits_cells=np.ravel([y_misfits, x_misfits]) / cell_size)


def _conic(parallel: float, meridian: float, lat: np.ndarray, lon: np.ndarray) -> _Projected:
    """Lambert's conformal conic that touches the sphere at one parallel, in metres (Snyder, chapter 15).

    With R the sphere's radius:

        n = sin(parallel)
        rho_0 = R / tan(parallel)
        rho = rho_0 × (tan(45° + parallel / 2) / tan(45° + lat / 2))^n
        theta = n × (lon - meridian)
        x = rho × sin(theta)
        y = rho_0 - rho × cos(theta)
    """
    parallel = float(np.clip(parallel, -_MOST_PARALLEL, _MOST_PARALLEL))
    meridian = float(wrap_longitude(meridian))
    lat = lat.clip(-_MOST_CELL_LAT, _MOST_CELL_LAT)
    n = np.sin(np.radians(parallel))
    rho_0 = MODEL_EARTH_RADIUS_M / _tan_degrees(parallel)
    rho = rho_0 * (_tan_degrees(45 + parallel / 2) / _tan_degrees(45 + lat / 2)) ** n
    theta = n * np.radians(wrap_longitude(lon - meridian))
    attrs = {
        "grid_mapping_name": "lambert_conformal_conic",
        "standard_parallel": [parallel, parallel],
        "latitude_of_projection_origin": parallel,
        "longitude_of_central_meridian": meridian,
        "earth_radius": MODEL_EARTH_RADIUS_M,
    }
    return _Projected(y=rho_0 - rho * np.cos(theta), x=rho * np.sin(theta), attrs=attrs)


def _polar(any_lat: float, meridian: float, lat: np.ndarray, lon: np.ndarray) -> _Projected:
    """The stereographic projection about the pole nearer to ``any_lat``, in metres (Snyder, chapter 21).

    With sign = 1 for the north pole and -1 for the south pole:

        rho = 2 R × tan(45° - sign × lat / 2)
        theta = lon - meridian
        x = rho × sin(theta)
        y = -sign × rho × cos(theta)
    """
    sign = np.copysign(1.0, any_lat)
    meridian = float(wrap_longitude(meridian))
    rho = 2 * MODEL_EARTH_RADIUS_M * _tan_degrees(45 - sign * lat / 2)
    theta = np.radians(lon - meridian)
    attrs = {
        "grid_mapping_name": "polar_stereographic",
        "latitude_of_projection_origin": 90.0 * sign,
        "straight_vertical_longitude_from_pole": meridian,
        "scale_factor_at_projection_origin": 1.0,
        "earth_radius": MODEL_EARTH_RADIUS_M,
    }
    return _Projected(y=-sign * rho * np.cos(theta), x=rho * np.sin(theta), attrs=attrs)


def _rotated(origin_lat: float, origin_lon: float, lat: np.ndarray, lon: np.ndarray) -> _Projected:
    """Latitude (y) and longitude (x) in degrees, in the frame whose equator and zero meridian meet at the origin.

    That frame's north pole is at latitude 90° - origin_lat and longitude origin_lon + 180°.
    """
    # The way through a vector brings a latitude over 90 back into range.
    pole = unit_vectors(90.0 - origin_lat, origin_lon + 180.0)
    pole_lat, pole_lon = (float(angle) for angle in angles(pole))
    y, x = angles(unit_vectors(lat, lon) @ rotation(pole_lat, pole_lon).T)
    middle_x = x.flat[x.size // 2]
    attrs = {
        "grid_mapping_name": "rotated_latitude_longitude",
        "grid_north_pole_latitude": pole_lat,
        "grid_north_pole_longitude": pole_lon,
    }
    return _Projected(y=y, x=wrap_longitude(x, middle_x), attrs=attrs)


def _tan_degrees(angle: float | np.ndarray) -> np.ndarray:
    return np.tan(np.radians(angle))
