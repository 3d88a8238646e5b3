"""The sun's position, and the sunlight that reaches the top of the atmosphere.

These are the low-precision formulas of the Astronomical Almanac, good to about 0.01° from 1950 to 2050. With n the
days since 1 January 2000, 12:00, and angles in degrees::

    mean anomaly          g       = 357.528 + 0.9856003 n
    mean longitude        L       = 280.460 + 0.9856474 n
    ecliptic longitude    lambda  = L + 1.915 sin(g) + 0.020 sin(2 g)
    obliquity             epsilon = 23.439 - 0.0000004 n
    declination           delta   = arcsin(sin(epsilon) sin(lambda))
    right ascension       alpha   = atan2(cos(epsilon) sin(lambda), cos(lambda))
    distance, in au       R       = 1.00014 - 0.01671 cos(g) - 0.00014 cos(2 g)

The Earth has then turned by Greenwich's mean sidereal time::

    theta = 280.46061837 + 360.98564736629 n

so the sun stands overhead at latitude delta and longitude alpha - theta. Refraction is left out.

Times are [step], in seconds since 1970 UTC. Latitudes and longitudes are [place], in degrees.
"""

from __future__ import annotations

import numpy as np

from ..product import product
from ..series.times import DAY
from ..space.geodesy import unit_vectors

#: In W/m², facing the sun at a distance of 1 au.
SOLAR_CONSTANT = 1361.0
#: 1 January 2000, 12:00, from which the formulas count.
_J2000_UNIX_SECONDS = 946_728_000


def top_of_atmosphere(unix_seconds: np.ndarray, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
    """[step, place]: the irradiance on a level surface above the atmosphere.

    It is SOLAR_CONSTANT / R^2 * max(cos(zenith), 0), in W/m² and single precision.
    """
    facing_the_sun = (SOLAR_CONSTANT / _distance_au(unix_seconds) ** 2).astype(np.float32)
    return np.maximum(cos_zenith(unix_seconds, lat, lon), 0.0) * facing_the_sun[:, None]


def cos_zenith(unix_seconds: np.ndarray, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
    """[step, place]: the cosine of the angle between the sun and the vertical, which is negative at night::

        cos(zenith) = sin(lat) sin(delta) + cos(lat) cos(delta) cos(theta + lon - alpha)

    That is the dot product of the unit vectors to the sun and to the place, so all pairs take one matrix product.
    """
    overhead_lat, overhead_lon = _overhead_point(unix_seconds)
    to_sun = unit_vectors(overhead_lat, overhead_lon).astype(np.float32)
    verticals = unit_vectors(lat, lon).astype(np.float32)
    return product(to_sun, verticals.T)


def _overhead_point(unix_seconds: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The latitude and longitude at which the sun stands in the zenith, in degrees."""
    days = (np.asarray(unix_seconds, dtype=float) - _J2000_UNIX_SECONDS) / DAY
    anomaly = _mean_anomaly(unix_seconds)
    mean_longitude_degrees = 280.460 + 0.9856474 * days
    ecliptic_longitude = np.radians(mean_longitude_degrees + 1.915 * np.sin(anomaly) + 0.020 * np.sin(2 * anomaly))
    obliquity = np.radians(23.439 - 4e-7 * days)
    declination = np.arcsin(np.sin(obliquity) * np.sin(ecliptic_longitude))
    right_ascension = np.arctan2(np.cos(obliquity) * np.sin(ecliptic_longitude), np.cos(ecliptic_longitude))
    sidereal_time = np.radians(280.46061837 + 360.98564736629 * days)
    return np.degrees(declination), np.degrees(right_ascension - sidereal_time)


def _distance_au(unix_seconds: np.ndarray) -> np.ndarray:
    """R, from the Earth to the sun."""
    anomaly = _mean_anomaly(unix_seconds)
    return 1.00014 - 0.01671 * np.cos(anomaly) - 0.00014 * np.cos(2 * anomaly)


def _mean_anomaly(unix_seconds: np.ndarray) -> np.ndarray:
    """g in radians: how far the Earth would have gone since it was nearest to the sun, at an even pace."""
    return np.radians(357.528 + 0.9856003 * (unix_seconds - _J2000_UNIX_SECONDS) / DAY)
