"""The three circle checks, which test an estimate against the data (Majid 2023, section 4.3.7).

With m(r) the mean correlation on the circle of radius r around the origin::

    the CHD check              |m(CHD) - level| ≤ 0.05
    the small circle check     m(CHD - 2σ) > level
    the big circle check       m(CHD + 2σ) < level

The thesis's level is 0.5, and its tolerance of 0.05 is in section 5.2.2.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable

from ..correlation.fields import CorrelationField
from ..correlation.rings import ring_means
from .results import Estimate, circle_radii_km, known

#: The CHD check passes when the ring mean is this close to the level.
TOLERANCE = 0.05


@dataclass(frozen=True)
class Check:
    """One circle's ring mean, and whether it passed. Both are None if the circle does not exist or meets no data."""

    rho: float | None = None
    passed: bool | None = None


@dataclass(frozen=True)
class CircleChecks:
    at_chd: Check
    small: Check
    big: Check
    #: The share of the circle at the CHD that has data.
    coverage: float


def check_circles(field: CorrelationField, estimate: Estimate, level: float) -> CircleChecks | None:
    """The three checks, or None if the circle at the CHD does not exist or meets no data."""
    radii_km = circle_radii_km(estimate.chd_km, estimate.sigma_km)
    if "chd" not in radii_km:
        return None
    circles = list(radii_km)
    means, coverages = ring_means(field, [radii_km[circle] for circle in circles])
    coverage = float(coverages[circles.index("chd")])
    if coverage == 0:
        return None

    def check(circle: str, passes: Callable[[float], bool]) -> Check:
        if circle not in circles:
            return Check()
        rho = known(means[circles.index(circle)])
        if rho is None:
            return Check()
        return Check(rho=rho, passed=passes(rho))

    return CircleChecks(
        at_chd=check("chd", passes=lambda rho: abs(rho - level) <= TOLERANCE),
        small=check("small", passes=lambda rho: rho > level),
        big=check("big", passes=lambda rho: rho < level),
        coverage=coverage,
    )
