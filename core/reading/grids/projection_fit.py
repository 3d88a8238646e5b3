"""Recovering the projection of a grid that gives only its cells' latitudes and longitudes, as CERRA does.

Weather models use Lambert's conic (with polar stereographic as its limit) or a rotated pole, on a sphere. Each
has two unknowns, chosen so that y depends on the row alone and x on the column alone.
"""

from __future__ import annotations

from typing import Any, Callable

import numpy as np

from ...space.curved_grid import Plane
from ...space.geodesy import angles, unit_vectors, wrap_longitude
from .projection import projection_of, rotation

_RADIUS_M = 6_371_229.0
_MOST_MISFIT_CELLS = 0.2
#: From two unknowns and places, to y, x and the grid mapping.
_Family = Callable[[np.ndarray, np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray, dict[str, Any]]]


def _conic(unknowns: np.ndarray, lat: np.ndarray, lon: np.ndarray) -> tuple[np.ndarray, np.ndarray, dict[str, Any]]:
    """The tangent cone (Snyder 1987, Map Projections: A Working Manual, equations 15-1 to 15-3)."""
    parallel, meridian = float(np.clip(unknowns[0], -89.9, 89.9)), float(wrap_longitude(unknowns[1]))
    cone = np.sin(np.radians(parallel))
    rim = _RADIUS_M / np.tan(np.radians(parallel))
    radius = (
        rim * (np.tan(np.radians(45 + parallel / 2)) / np.tan(np.radians(45 + lat.clip(-89.999, 89.999) / 2))) ** cone
    )
    turn = cone * np.radians(wrap_longitude(lon - meridian))
    attrs = {
        "grid_mapping_name": "lambert_conformal_conic",
        "standard_parallel": [parallel, parallel],
        "latitude_of_projection_origin": parallel,
        "longitude_of_central_meridian": meridian,
        "earth_radius": _RADIUS_M,
    }
    return rim - radius * np.cos(turn), radius * np.sin(turn), attrs


def _polar(unknowns: np.ndarray, lat: np.ndarray, lon: np.ndarray) -> tuple[np.ndarray, np.ndarray, dict[str, Any]]:
    side, meridian = np.copysign(1.0, unknowns[0]), float(wrap_longitude(unknowns[1]))
    radius, turn = 2 * _RADIUS_M * np.tan(np.radians(45 - side * lat / 2)), np.radians(lon - meridian)
    attrs = {
        "grid_mapping_name": "polar_stereographic",
        "latitude_of_projection_origin": 90.0 * side,
        "straight_vertical_longitude_from_pole": meridian,
        "scale_factor_at_projection_origin": 1.0,
        "earth_radius": _RADIUS_M,
    }
    return -side * radius * np.cos(turn), radius * np.sin(turn), attrs


def _rotated(unknowns: np.ndarray, lat: np.ndarray, lon: np.ndarray) -> tuple[np.ndarray, np.ndarray, dict[str, Any]]:
    """The unknowns are where the rotated equator meets the rotated zero meridian."""
    pole_lat, pole_lon = map(float, angles(unit_vectors(90.0 - unknowns[0], unknowns[1] + 180.0)))
    attrs = {
        "grid_mapping_name": "rotated_latitude_longitude",
        "grid_north_pole_latitude": pole_lat,
        "grid_north_pole_longitude": pole_lon,
    }
    y, x = angles(unit_vectors(lat, lon) @ rotation(pole_lat, pole_lon).T)
    return y, wrap_longitude(x, x.flat[x.size // 2]), attrs


def fit_plane(lat: np.ndarray, lon: np.ndarray) -> Plane | None:
    """None if no family puts every tested cell within a fifth of a cell of its place."""
    from scipy.optimize import least_squares

    rows, cols = (np.unique(np.linspace(0, size - 1, 13).astype(int)) for size in lat.shape)
    sample = np.ix_(rows, cols)

    def lines(unknowns: np.ndarray, family: _Family) -> tuple[np.ndarray, list[np.ndarray], dict[str, Any]]:
        y, x, attrs = family(unknowns, lat[sample], lon[sample])
        by_row, by_col = np.polyfit(rows, y.mean(axis=1), 1), np.polyfit(cols, x.mean(axis=0), 1)
        off = [y - np.polyval(by_row, rows)[:, None], x - np.polyval(by_col, cols)]
        return np.ravel(off) / (np.hypot(by_row[0], by_col[0]) / np.sqrt(2) + 1e-12), [by_row, by_col], attrs

    middle_lat, middle_lon = lat[lat.shape[0] // 2, lat.shape[1] // 2], lon[lat.shape[0] // 2, lat.shape[1] // 2]
    start = [np.copysign(np.clip(abs(middle_lat), 5, 85), middle_lat), middle_lon]
    fits = []
    for family in (_conic, _rotated, _polar):
        with np.errstate(all="ignore"):
            best = least_squares(lambda unknowns, f: lines(unknowns, f)[0], start, args=(family,), max_nfev=60)
            fits.append(lines(best.x, family))
    misfit, (by_row, by_col), attrs = min(fits, key=lambda fit: np.abs(fit[0]).max())
    if np.abs(misfit).max() > _MOST_MISFIT_CELLS:
        return None
    return Plane(
        projection_of(attrs), np.polyval(by_row, np.arange(lat.shape[0])), np.polyval(by_col, np.arange(lat.shape[1]))
    )
