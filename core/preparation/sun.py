"""The sun's position, by the low-precision formulas of the Astronomical Almanac (good to about 0.01°)."""

from __future__ import annotations

import numpy as np

from ..product import product
from ..space.geodesy import unit_vectors

_J2000_SECONDS = 946_728_000
SOLAR_CONSTANT = 1361.0


def _mean_anomaly(unix_seconds: np.ndarray) -> np.ndarray:
    return np.radians(357.528 + 0.9856003 * (unix_seconds - _J2000_SECONDS) / 86_400.0)


def _sun_direction(unix_seconds: np.ndarray) -> np.ndarray:
    """[step, xyz]: the unit vector to the sun, in axes that turn with the Earth."""
    days = (np.asarray(unix_seconds, dtype=float) - _J2000_SECONDS) / 86_400.0
    anomaly = _mean_anomaly(unix_seconds)
    ecliptic = np.radians(280.460 + 0.9856474 * days + 1.915 * np.sin(anomaly) + 0.020 * np.sin(2 * anomaly))
    obliquity = np.radians(23.439 - 4e-7 * days)
    declination = np.arcsin(np.sin(obliquity) * np.sin(ecliptic))
    ascension = np.arctan2(np.cos(obliquity) * np.sin(ecliptic), np.cos(ecliptic))
    sidereal = np.radians(280.46061837 + 360.98564736629 * days)
    return unit_vectors(np.degrees(declination), np.degrees(ascension - sidereal))


def cos_zenith(unix_seconds: np.ndarray, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
    """[step, place], negative at night."""
    return product(_sun_direction(unix_seconds).astype(np.float32), unit_vectors(lat, lon).astype(np.float32).T)


def top_of_atmosphere(unix_seconds: np.ndarray, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
    """[step, place]: the irradiance in W/m² on a level surface above the atmosphere."""
    anomaly = _mean_anomaly(unix_seconds)
    distance_au = 1.00014 - 0.01671 * np.cos(anomaly) - 0.00014 * np.cos(2 * anomaly)
    return (
        np.maximum(cos_zenith(unix_seconds, lat, lon), 0.0)
        * (SOLAR_CONSTANT / distance_au**2).astype(np.float32)[:, None]
    )
