"""Circles and footprints on the globe, as polygons of longitude and latitude."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .geodesy import destination, distance_km, wrap_longitude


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
