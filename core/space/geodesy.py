"""Distances, destinations and circles on WGS84, in km and degrees."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from pyproj import Geod

# Geod is the one part of pyproj that is safe in Qt's worker threads.
_WGS84 = Geod(ellps="WGS84")

HALF_CIRCUMFERENCE_KM = 20_003.93
#: The ellipsoid's smallest radius of curvature: an angle taken with it is never too small.
LEAST_RADIUS_KM = 6_335.4


def wrap_longitude(lon: ArrayLike, centre: float = 0.0) -> np.ndarray:
    """The same meridians, within half a turn of ``centre``."""
    lon = np.asarray(lon, dtype=float)
    return lon - 360.0 * np.floor((lon - centre + 180.0) / 360.0)


def unit_vectors(lat: ArrayLike, lon: ArrayLike) -> np.ndarray:
    """[..., xyz]: the directions of these places' verticals."""
    north, east = np.radians(lat), np.radians(lon)
    return np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], axis=-1)


def angles(vectors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The latitudes and longitudes of [..., xyz]."""
    x, y, z = np.moveaxis(vectors, -1, 0)
    return np.degrees(np.arctan2(z, np.sqrt(x * x + y * y))), np.degrees(np.arctan2(y, x))


def _flat(*arrays: ArrayLike) -> tuple[tuple[int, ...], list[np.ndarray | float]]:
    alike = np.broadcast_arrays(*(np.asarray(array, dtype=float) for array in arrays))
    # pyproj takes a lone element for a scalar, which numpy 2 deprecates.
    return alike[0].shape, [array.item() if array.size == 1 else array.flatten() for array in alike]


def distance_km(lat: ArrayLike, lon: ArrayLike, to_lat: ArrayLike, to_lon: ArrayLike) -> np.ndarray:
    shape, flat = _flat(lon, lat, to_lon, to_lat)
    return np.reshape(_WGS84.inv(flat[0], flat[1], flat[2], flat[3])[2], shape) / 1000.0


def destination(
    lat: ArrayLike, lon: ArrayLike, bearing: ArrayLike, length_km: ArrayLike
) -> tuple[np.ndarray, np.ndarray]:
    """Latitude and longitude at the end of a geodesic."""
    shape, flat = _flat(lon, lat, bearing, length_km)
    to_lon, to_lat, _ = _WGS84.fwd(flat[0], flat[1], flat[2], flat[3] * 1000.0)
    return np.reshape(to_lat, shape), np.reshape(to_lon, shape)
