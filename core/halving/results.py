"""What is known about each origin, and the thesis's summary of many."""

from __future__ import annotations

from dataclasses import dataclass, field
from math import isfinite, nan

import numpy as np

#: The CHD check passes when the ring mean is this close to the level (Majid 2023, section 5.2.2).
TOLERANCE = 0.05

STATUSES = {
    "ok": "estimated",
    "not_converged": "the sampler ran out of iterations or cells",
    "unresolved": "the CHD is under two cells wide",
    "beyond": "the level is not reached within the data",
    "no_data": "the series is constant or empty",
    "outside": "the origin is off the grid",
}


@dataclass(frozen=True)
class Estimate:
    """An estimator's answer. The CHD is infinite if the level is never reached; NaN means unknown."""

    chd_km: float
    sigma_km: float = nan
    spread_km: float = nan
    samples: float = nan
    converged: bool = True
    #: The cells that the first run looked at.
    consulted: np.ndarray = field(default_factory=lambda: np.empty(0, dtype=int))
    is_extrapolated: bool = False


@dataclass(frozen=True)
class Detail:
    """What a plot of one origin needs."""

    sample_km: np.ndarray
    sample_rho: np.ndarray
    ring_km: np.ndarray
    ring_rho: np.ndarray


@dataclass(frozen=True)
class Footprint:
    """The first crossing on each of some evenly spread bearings."""

    bearings: np.ndarray
    reach_km: np.ndarray
    #: The data ended before the correlation fell.
    is_cut: np.ndarray

    def axes(self) -> tuple[float, float, float]:
        """The full lengths of the long and short axis of the ellipse with the same moments, and the first's bearing."""
        angle = np.radians(self.bearings)
        rays = np.array([np.sin(angle), np.cos(angle)])
        area = (self.reach_km**2).sum() / 2
        centre = rays @ self.reach_km**3 / 3 / area
        sizes, directions = np.linalg.eigh((rays * self.reach_km**4) @ rays.T / 4 / area - np.outer(centre, centre))
        short_km, long_km = (4 * np.sqrt(np.maximum(sizes, 0.0))).tolist()
        return long_km, short_km, float(np.degrees(np.arctan2(*directions[:, 1])) % 180)

    def cut_bearings(self) -> str:
        """Clockwise ranges, such as 350-20."""
        if self.is_cut.all():
            return "0-360"
        firsts, lasts = (self.bearings[self.is_cut & ~np.roll(self.is_cut, side)] for side in (1, -1))
        lasts = np.roll(lasts, -1) if self.is_cut[0] and self.is_cut[-1] else lasts
        return ", ".join(f"{first:g}-{last:g}" for first, last in zip(firsts, lasts))


@dataclass(frozen=True)
class OriginResult:
    """One row of the point layer. None means unknown."""

    cell_lat: float | None = None
    cell_lon: float | None = None
    method: str = ""
    status: str = "outside"
    chd_km: float | None = None
    sigma_km: float | None = None
    spread_km: float | None = None
    samples: float | None = None
    rho_chd: float | None = None
    rho_small: float | None = None
    rho_big: float | None = None
    ok_chd: bool | None = None
    ok_small: bool | None = None
    ok_big: bool | None = None
    coverage: float | None = None
    #: The series' name, for a station.
    site: str | None = None
    detail: Detail | None = None
    footprint: Footprint | None = None

    def circles(self) -> list[tuple[str, float, float | None]]:
        """Name, radius and ring mean of each circle that exists, widest first."""
        radii = circle_radii_km(self.chd_km or nan, nan if self.sigma_km is None else self.sigma_km)
        means = {"big": self.rho_big, "chd": self.rho_chd, "small": self.rho_small}
        return [(ring, radius_km, means[ring]) for ring, radius_km in radii.items()]


def known(value: float) -> float | None:
    return float(value) if isfinite(value) else None


def circle_radii_km(chd_km: float, sigma_km: float) -> dict[str, float]:
    """The three circles of section 4.3.7, less those whose radius is unknown or not on the globe."""
    radii = {"big": chd_km + 2 * sigma_km, "chd": chd_km, "small": chd_km - 2 * sigma_km}
    return {ring: radius_km for ring, radius_km in radii.items() if 0 < radius_km < 20_000}
