"""Circles and footprints on the globe, as polygons of longitude and latitude.

A shape on the globe becomes one of three things in the longitude-latitude plane:

- If it holds no pole, its border closes by itself and is the polygon.
- If it holds one pole, it is a cap. Its border goes once around the globe, and the polygon closes along the pole.
- If it holds both poles, its border closes by itself, around the part of the world that is left out.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .geodesy import destination, distance_km, wrap_longitude

#: Near a pole longitude turns quickly. An edge that spans more than this strays visibly from the true border.
_WIDEST_EDGE_DEGREES = 1.5
#: A border through the pole itself jumps in longitude however fine its edges, so the halving must end somewhere.
_MOST_HALVINGS = 16
#: Longitudes are rounded to multiples of 1 over this. Adding 360 to those is exact, so a cap's ends leave no sliver.
_LATTICE_PER_DEGREE = 2**36


@dataclass(frozen=True)
class Outline:
    """A simple polygon in the longitude-latitude plane. Its longitudes may run past ±180."""

    lon: np.ndarray
    lat: np.ndarray
    #: The shape holds both poles, so it is the world outside this polygon.
    is_hole: bool


def outline(lat: float, lon: float, radii_km: ArrayLike) -> Outline:
    """The polygon around the places within a geodesic distance of a centre.

    One radius gives a circle. Several are the radii on evenly spread bearings, clockwise from north.
    """
    radii_km = np.ravel(radii_km)
    border_lat, border_lon = _border(lat, lon, radii_km)
    holds_north = bool(distance_km(lat, lon, 90.0, lon) < _radius_km(radii_km, bearings=0.0))
    holds_south = bool(distance_km(lat, lon, -90.0, lon) < _radius_km(radii_km, bearings=180.0))

    # The edges' turns add up to 0, or to ±360 if the border goes around the globe.
    if abs(_turns(border_lon).sum()) > 180.0:
        return _cap(border_lat, border_lon, holds_north)
    return Outline(lon=_unwrapped(border_lon, first=0), lat=border_lat[:-1], is_hole=holds_north and holds_south)


def _radius_km(radii_km: np.ndarray, bearings: ArrayLike) -> np.ndarray:
    """The radius on any bearing, interpolated linearly between those given."""
    given_bearings = np.arange(radii_km.size) * 360 / radii_km.size
    return np.interp(np.asarray(bearings), given_bearings, radii_km, period=360.0)


def _border(lat: float, lon: float, radii_km: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The latitudes and longitudes of the border's vertices, of which the last repeats the first.

    There is one on each whole bearing, and edges that span too much longitude are halved.
    """
    bearings = np.arange(361.0)
    for _ in range(_MOST_HALVINGS):
        border_lat, border_lon = destination(lat, lon, bearings, _radius_km(radii_km, bearings))
        wide_edges = np.flatnonzero(np.abs(_turns(border_lon)) > _WIDEST_EDGE_DEGREES)
        if not wide_edges.size:
            break
        midway = (bearings[wide_edges] + bearings[wide_edges + 1]) / 2
        bearings = np.insert(bearings, wide_edges + 1, midway)
    return border_lat, border_lon


def _turns(border_lon: np.ndarray) -> np.ndarray:
    """The degrees that each edge goes east, taken the short way round."""
    return wrap_longitude(np.diff(border_lon))


def _unwrapped(border_lon: np.ndarray, first: int) -> np.ndarray:
    """The longitude of each vertex once, starting from vertex ``first``, without a jump at the antimeridian."""
    turns = np.roll(_turns(border_lon), -first)
    east_of_first = np.append(0.0, np.cumsum(turns)[:-1])
    lon = border_lon[first] + east_of_first
    return np.round(lon * _LATTICE_PER_DEGREE) / _LATTICE_PER_DEGREE


def _cap(border_lat: np.ndarray, border_lon: np.ndarray, holds_north: bool) -> Outline:
    """The polygon that follows the border once around the globe, goes to the pole, and returns along that."""
    vertex_lat = border_lat[:-1]
    # It starts at the most poleward vertex, since from there the way to the pole crosses no edge.
    if holds_north:
        pole_lat = 90.0
        first = int(np.argmax(vertex_lat))
    else:
        pole_lat = -90.0
        first = int(np.argmin(vertex_lat))
    lat = np.roll(vertex_lat, -first)
    lon = _unwrapped(border_lon, first)

    start_lon = lon[0]
    end_lon = start_lon + np.copysign(360.0, _turns(border_lon).sum())
    return Outline(
        lon=np.append(lon, [end_lon, end_lon, start_lon]),
        lat=np.append(lat, [lat[0], pole_lat, pole_lat]),
        is_hole=False,
    )
