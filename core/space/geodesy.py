"""Distances and destinations on the WGS84 ellipsoid, and places as vectors on the unit sphere.

Latitudes, longitudes and bearings are in degrees, and lengths in km. Every distance that a user sees is a geodesic
on the ellipsoid. The sphere serves where less precision will do, as in the search for a nearest cell.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from pyproj import Geod

# Geod is the one part of pyproj that is safe in Qt's worker threads.
_WGS84 = Geod(ellps="WGS84")
_METRES_PER_KM = 1000.0

#: From pole to pole, which is as far as two places can be apart.
HALF_CIRCUMFERENCE_KM = 20_003.93
#: The ellipsoid's smallest radius of curvature. A distance divided by it gives an angle that is never too small.
LEAST_RADIUS_KM = 6_335.4


def distance_km(lat: ArrayLike, lon: ArrayLike, to_lat: ArrayLike, to_lon: ArrayLike) -> np.ndarray:
    """The length of the shortest geodesic between two places, by PROJ. The arguments broadcast together."""
    shape, (start_lon, start_lat, end_lon, end_lat) = _flattened(lon, lat, to_lon, to_lat)
    _, _, metres = _WGS84.inv(start_lon, start_lat, end_lon, end_lat)
    return np.reshape(metres, shape) / _METRES_PER_KM


def destination(
    lat: ArrayLike, lon: ArrayLike, bearing: ArrayLike, length_km: ArrayLike
) -> tuple[np.ndarray, np.ndarray]:
    """The latitude and longitude at the end of a geodesic, by PROJ. The arguments broadcast together.

    ``bearing`` is the direction in which it sets out, clockwise from north.
    """
    shape, (start_lon, start_lat, start_bearing, flat_km) = _flattened(lon, lat, bearing, length_km)
    end_lon, end_lat, _ = _WGS84.fwd(start_lon, start_lat, start_bearing, flat_km * _METRES_PER_KM)
    return np.reshape(end_lat, shape), np.reshape(end_lon, shape)


def _flattened(*arguments: ArrayLike) -> tuple[tuple[int, ...], list[np.ndarray | float]]:
    """The shape that the arguments broadcast to, and each as a flat array of that size, which pyproj requires."""
    as_floats = [np.asarray(argument, dtype=float) for argument in arguments]
    arrays = np.broadcast_arrays(*as_floats)
    shape = arrays[0].shape
    if arrays[0].size == 1:
        # pyproj would convert a lone element to a scalar itself, in a way that numpy 2 deprecates.
        return shape, [array.item() for array in arrays]
    return shape, [array.flatten() for array in arrays]


def wrap_longitude(lon: ArrayLike, centre: float = 0.0) -> np.ndarray:
    """The same meridians, numbered from ``centre - 180`` up to but not including ``centre + 180``."""
    lon = np.asarray(lon, dtype=float)
    return lon - 360.0 * np.floor((lon - centre + 180.0) / 360.0)


def is_place(lat: ArrayLike, lon: ArrayLike) -> np.ndarray:
    """Whether both coordinates are finite. A place that is unknown has NaN for them."""
    return np.isfinite(lat) & np.isfinite(lon)


def unit_vectors(lat: ArrayLike, lon: ArrayLike) -> np.ndarray:
    """Places as points on the unit sphere, [..., xyz]::

        x = cos(lat) cos(lon)      y = cos(lat) sin(lon)      z = sin(lat)

    Each is also the direction of the place's vertical on the ellipsoid. ``lat`` and ``lon`` have one shape.
    """
    lat_radians = np.radians(lat)
    lon_radians = np.radians(lon)
    x = np.cos(lat_radians) * np.cos(lon_radians)
    y = np.cos(lat_radians) * np.sin(lon_radians)
    z = np.sin(lat_radians)
    return np.stack([x, y, z], axis=-1)


def angles(vectors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The inverse of ``unit_vectors``, in degrees::

        lat = atan2(z, sqrt(x^2 + y^2))      lon = atan2(y, x)

    The vectors, [..., xyz], may have any length.
    """
    x, y, z = np.moveaxis(vectors, -1, 0)
    lat = np.degrees(np.arctan2(z, np.sqrt(x * x + y * y)))
    lon = np.degrees(np.arctan2(y, x))
    return lat, lon


def scaled_to_km(on_unit_sphere: np.ndarray) -> np.ndarray:
    """Lengths or vectors of the unit sphere, on a sphere with the Earth's distance from pole to pole."""
    return on_unit_sphere * HALF_CIRCUMFERENCE_KM / np.pi
