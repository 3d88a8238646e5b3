"""Distances, destinations and circles on WGS84, in km and degrees."""

from __future__ import annotations

from dataclasses import dataclass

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


@dataclass(frozen=True)
class Outline:
    """A simple polygon in the longitude-latitude plane. Its longitudes may run past ±180."""

    lon: np.ndarray
    lat: np.ndarray
    #: The shape holds both poles, so it is the world outside this polygon.
    is_hole: bool


def outline(lat: float, lon: float, radii_km: ArrayLike) -> Outline:
    """The places within one radius, or within radii on evenly spread bearings. Around a pole it closes along that."""
    radii_km, bearing = np.ravel(radii_km), np.arange(361.0)

    def radius_km(bearing: np.ndarray) -> np.ndarray:
        return np.interp(bearing, np.arange(np.size(radii_km)) * 360 / np.size(radii_km), radii_km, period=360.0)

    # Longitude turns quickly close to a pole, where straight edges need more vertices.
    for _ in range(16):
        ring_lat, ring_lon = destination(lat, lon, bearing, radius_km(bearing))
        turn = wrap_longitude(np.diff(ring_lon))
        coarse = np.flatnonzero(np.abs(turn) > 1.5)
        if not coarse.size:
            break
        bearing = np.insert(bearing, coarse + 1, (bearing[coarse] + bearing[coarse + 1]) / 2)
    holds_north, holds_south = distance_km(lat, lon, [90.0, -90.0], lon) < radius_km(np.array([0.0, 180.0]))
    is_cap = abs(turn.sum()) > 180.0
    # From its most poleward vertex, the way to the pole crosses no edge.
    first = int(np.argmax(ring_lat[:-1] * (1 if holds_north else -1))) if is_cap else 0
    ring_lat = np.roll(ring_lat[:-1], -first)
    # On this binary lattice, adding 360 is exact, so a cap's two ends meet without a sliver.
    ring_lon = np.round((ring_lon[first] + np.append(0.0, np.cumsum(np.roll(turn, -first))[:-1])) * 2**36) / 2**36
    if not is_cap:
        return Outline(ring_lon, ring_lat, bool(holds_north and holds_south))
    end, pole = ring_lon[0] + np.copysign(360.0, turn.sum()), 90.0 if holds_north else -90.0
    return Outline(np.append(ring_lon, [end, end, ring_lon[0]]), np.append(ring_lat, [ring_lat[0], pole, pole]), False)
