"""What is known about each origin, and the thesis's summary of many."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from math import isfinite, nan
from statistics import fmean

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


@dataclass(frozen=True)
class Summary:
    """Means and shares over the origins that have the value (section 5.2.2)."""

    mean_chd_km: float | None
    mean_rho_chd: float | None
    mean_rho_small: float | None
    mean_rho_big: float | None
    share_within: float | None
    share_both_circles: float | None
    mean_samples: float | None


def _mean(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def summarise(results: Sequence[OriginResult]) -> Summary:
    return Summary(
        mean_chd_km=_mean(row.chd_km for row in results),
        mean_rho_chd=_mean(row.rho_chd for row in results),
        mean_rho_small=_mean(row.rho_small for row in results),
        mean_rho_big=_mean(row.rho_big for row in results),
        share_within=_mean(row.ok_chd for row in results),
        share_both_circles=_mean(
            row.ok_small and row.ok_big for row in results if None not in (row.ok_small, row.ok_big)
        ),
        mean_samples=_mean(row.samples for row in results),
    )


def summary_lines(results: Sequence[OriginResult], level: float) -> list[str]:
    summary, counts = summarise(results), Counter(row.status for row in results)

    def shown(value: float | None, form: str) -> str:
        return "unknown" if value is None else form.format(value)

    lines = [f"Summary of {len(results):,} origin{'s' * (len(results) != 1)}:"]
    lines += [f"  {counts[status]:,} {status} ({text})" for status, text in STATUSES.items() if counts[status]]
    lines += [
        f"  Mean CHD: {shown(summary.mean_chd_km, '{:.0f} km')}",
        f"  Mean ring correlation: {shown(summary.mean_rho_chd, '{:.3f}')} at the CHD, "
        f"{shown(summary.mean_rho_small, '{:.3f}')} on the small circle, "
        f"{shown(summary.mean_rho_big, '{:.3f}')} on the big circle",
        f"  Within {TOLERANCE} of {level:.3g} at the CHD: {shown(summary.share_within, '{:.0%}')}; "
        f"both circles hold: {shown(summary.share_both_circles, '{:.0%}')}",
        f"  Mean samples: {shown(summary.mean_samples, '{:.0f}')}",
    ]
    doubtful = sum(
        row.method != "exact"
        and row.site is None
        and (row.status in ("not_converged", "beyond") or False in (row.ok_chd, row.ok_small, row.ok_big))
        for row in results
    )
    if doubtful:
        lines.append(
            f"{doubtful:,} of {len(results):,} failed a check. METHOD exact assumes no curve, and takes about as long."
        )
    return lines
