"""What is found for one origin: an estimator's answer, and the row of results that is made from it."""

from __future__ import annotations

from dataclasses import dataclass, field
from math import isfinite, nan
from typing import NamedTuple

import numpy as np

#: Each status that an origin can have, and what it means. A summary lists them in this order.
STATUSES = {
    "ok": "estimated",
    "not_converged": "the sampler ran out of iterations or cells",
    "unresolved": "the CHD is under two cells wide",
    "beyond": "the level is not reached within the data",
    "no_data": "the series is constant or empty, or shares no times with the others",
    "outside": "the origin is off the grid",
}
#: The far side of the globe is about this far away, so no circle is wider.
_WIDEST_CIRCLE_KM = 20_000


@dataclass(frozen=True)
class Estimate:
    """An estimator's answer. NaN means unknown."""

    #: Infinite if the correlation never falls to the level, and zero if a fitted curve falls at once.
    chd_km: float
    #: The CHD's standard deviation. What it allows for depends on the method.
    sigma_km: float = nan
    #: The standard deviation of the CHD over several runs.
    spread_km: float = nan
    #: How many correlations were consulted; with several runs, the mean.
    samples: float = nan
    #: False if a sampler ran out of iterations or cells before it met its stopping rule.
    converged: bool = True
    #: The cells that the first run looked at.
    consulted: np.ndarray = field(default_factory=lambda: np.empty(0, dtype=int))
    #: The CHD lies past the farthest place to which the curve was fitted.
    is_extrapolated: bool = False


@dataclass(frozen=True)
class Detail:
    """What a plot of correlation against distance needs for one origin."""

    #: The cells or stations that were consulted: their distances, and their correlations.
    sample_km: np.ndarray
    sample_rho: np.ndarray
    #: Radii, and the ring means there. Both are empty for a station.
    ring_km: np.ndarray
    ring_rho: np.ndarray


class EllipseAxes(NamedTuple):
    """The lengths of an ellipse's axes from end to end, and the long one's bearing, from 0 to 180 degrees."""

    long_km: float
    short_km: float
    bearing: float


@dataclass(frozen=True)
class Footprint:
    """How far from an origin the correlation first falls to the level, on each bearing. All arrays are [bearing]."""

    #: Degrees clockwise from north, evenly spread around the circle.
    bearings: np.ndarray
    reach_km: np.ndarray
    #: The data ended before the correlation fell, so the true reach is longer.
    is_cut: np.ndarray

    def axes(self) -> EllipseAxes:
        """The axes of the ellipse that has the same second moments as the footprint.

        Take the footprint as flat, and as thin sectors of radius r in the directions e = (sin bearing, cos bearing).
        Integrating over each sector, and leaving out its angle, which cancels::

            area A = Σ r²/2        centre c = Σ e r³/3 / A        covariance C = Σ e eᵀ r⁴/4 / A - c cᵀ

        A filled ellipse has the variance a²/4 along a semi-axis of length a. So each eigenvalue λ of C gives an axis
        4 sqrt(λ) long, in the direction of its eigenvector.
        """
        angles = np.radians(self.bearings)
        directions = np.array([np.sin(angles), np.cos(angles)])
        area = (self.reach_km**2).sum() / 2
        centre = directions @ self.reach_km**3 / 3 / area
        second_moments = (directions * self.reach_km**4) @ directions.T / 4 / area
        variances, eigenvectors = np.linalg.eigh(second_moments - np.outer(centre, centre))

        # eigh gives the smaller eigenvalue first.
        short_km, long_km = 4 * np.sqrt(np.maximum(variances, 0.0))
        east, north = eigenvectors[:, 1]
        bearing = np.degrees(np.arctan2(east, north)) % 180
        return EllipseAxes(long_km=float(long_km), short_km=float(short_km), bearing=float(bearing))

    def cut_bearings(self) -> str:
        """The bearings that are cut, as clockwise ranges such as "90-120, 350-20"; empty if none is."""
        if self.is_cut.all():
            return "0-360"
        previous_is_cut = np.roll(self.is_cut, 1)
        next_is_cut = np.roll(self.is_cut, -1)
        firsts = self.bearings[self.is_cut & ~previous_is_cut]
        lasts = self.bearings[self.is_cut & ~next_is_cut]
        if self.is_cut[0] and self.is_cut[-1]:
            # The range across north is the last to begin, but the first to end.
            lasts = np.roll(lasts, -1)
        return ", ".join(f"{first:g}-{last:g}" for first, last in zip(firsts, lasts))


class Circle(NamedTuple):
    """One of the three circles of the checks."""

    #: "big", "chd" or "small".
    name: str
    radius_km: float
    #: The ring mean, if the circle meets any data.
    rho: float | None


@dataclass(frozen=True)
class OriginResult:
    """One origin's row of results. None means unknown."""

    #: The centre of the cell, or the station, from which distances run.
    cell_lat: float | None = None
    cell_lon: float | None = None
    method: str = ""
    #: A key of ``STATUSES``.
    status: str = "outside"
    #: These four are as in ``Estimate``.
    chd_km: float | None = None
    sigma_km: float | None = None
    spread_km: float | None = None
    samples: float | None = None
    #: The ring means at the CHD, at CHD - 2σ and at CHD + 2σ.
    rho_chd: float | None = None
    rho_small: float | None = None
    rho_big: float | None = None
    #: Whether each of those passed its check (see ``circle_checks``).
    ok_chd: bool | None = None
    ok_small: bool | None = None
    ok_big: bool | None = None
    #: The share of the circle at the CHD that has data.
    coverage: float | None = None
    #: The series' name, for a station.
    site: str | None = None
    #: These two are there only if they were asked for.
    detail: Detail | None = None
    footprint: Footprint | None = None

    def circles(self) -> list[Circle]:
        """Those of the three circles that exist, widest first."""
        if not self.chd_km:
            return []
        sigma_km = nan if self.sigma_km is None else self.sigma_km
        radii_km = circle_radii_km(self.chd_km, sigma_km)
        means = {"big": self.rho_big, "chd": self.rho_chd, "small": self.rho_small}
        return [Circle(name, radius_km, means[name]) for name, radius_km in radii_km.items()]


def known(value: float) -> float | None:
    """The number as a row holds it: None in place of NaN or infinity."""
    return float(value) if isfinite(value) else None


def circle_radii_km(chd_km: float, sigma_km: float) -> dict[str, float]:
    """The radii CHD + 2σ, CHD and CHD - 2σ (Majid 2023, section 4.3.7), by the circle's name.

    A circle is left out if its radius is unknown, not above zero, or too large for the globe.
    """
    radii_km = {"big": chd_km + 2 * sigma_km, "chd": chd_km, "small": chd_km - 2 * sigma_km}
    return {name: radius_km for name, radius_km in radii_km.items() if 0 < radius_km < _WIDEST_CIRCLE_KM}
