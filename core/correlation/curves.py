"""Curves of correlation against distance, fitted to pairs of places by least squares.

With d for the distance and L for the range, the models are:

    halving     ρ = exp(-d / L)            the thesis's equation 4.1, ρ = 2^(-d/D), with D = L ln 2
    nugget      ρ = sill · exp(-d / L)     even close neighbours differ, as stations do
    stretched   ρ = exp(-(d / L)^shape)    falls faster (shape under 1) or slower (over 1) near the origin
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Curve:
    """ρ(d) = sill · exp(-(d / range)^shape), between distinct places d km apart. The nugget is 1 - sill."""

    range_km: float
    sill: float = 1.0
    shape: float = 1.0

    def __call__(self, distance_km: np.ndarray) -> np.ndarray:
        return self.sill * np.exp(-((distance_km / self.range_km) ** self.shape))

    def distance_km(self, level: float) -> float:
        """Where the curve falls to the level: d = range · ln(sill / level)^(1 / shape). NaN if it starts below."""
        if self.sill <= level:
            return np.nan
        return self.range_km * float(np.log(self.sill / level)) ** (1 / self.shape)

    def __str__(self) -> str:
        """The formula with its numbers, as "0.959 exp(-d / 847.5 km)"."""
        exponent = f"d / {self.range_km:.4g} km"
        if self.shape != 1:
            exponent = f"({exponent})^{self.shape:.3f}"
        if self.sill == 1:
            return f"exp(-{exponent})"
        return f"{self.sill:.3f} exp(-{exponent})"


@dataclass(frozen=True)
class Search:
    """The bounds within which least squares looks for one parameter, and where it starts."""

    lowest: float
    start: float
    highest: float


#: For each model, the fields of ``Curve`` that are fitted beside the range. The others stay at 1.
MODELS: dict[str, dict[str, Search]] = {
    "halving": {},
    "nugget": {"sill": Search(lowest=1e-3, start=0.9, highest=1.0)},
    # With a shape above 2, no field could have the curve as its correlation.
    "stretched": {"shape": Search(lowest=0.1, start=1.0, highest=2.0)},
}

#: The range is fitted as ln(km), which keeps it positive. These bounds, 50 m and 66 million km, exclude no real fit.
_LOWEST_LOG_RANGE = -3.0
_HIGHEST_LOG_RANGE = 18.0
#: The fit starts from the best of these, 1.6 to 440,000 km: far from the answer, the error has no slope to follow.
_TRIAL_LOG_RANGES = np.linspace(0.5, 13.0, 26)
#: Groups of distance per unit of ln(km), so that each is 0.1% wide: too narrow for a curve to bend within it.
_GROUPS_PER_LOG_KM = 1000
#: Tighter than scipy's defaults, so that all the digits that are reported have settled.
_PARAMETER_TOLERANCE = 1e-10
_ERROR_TOLERANCE = 1e-12


@dataclass(frozen=True)
class _DistanceGroups:
    """Pairs at nearly the same distance, merged into their means. Each array is [group]."""

    distance_km: np.ndarray
    rho: np.ndarray
    #: The square root of the number of pairs, so that a squared residual counts once for each pair.
    weight: np.ndarray

    def residuals(self, curve: Curve) -> np.ndarray:
        return (curve(self.distance_km) - self.rho) * self.weight


def fit_curve(model: str, distance_km: np.ndarray, rho: np.ndarray) -> Curve:
    """The curve of this model that fits the pairs best. ``distance_km`` and ``rho`` are [pair].

    It minimises the thesis's equation 4.3, with any of the models in place of 2^(-d/D):

        S = Σ over pairs of (ρ - curve(d))²

    For speed, the n pairs within 0.1% of one distance are merged, and add n · (mean ρ - curve(mean d))² to S.
    That has the same minimum, and makes a million pairs as quick as a few thousand.
    """
    from scipy.optimize import least_squares

    groups = _group_by_distance(distance_km, rho)
    others = MODELS[model]
    log_range = Search(lowest=_LOWEST_LOG_RANGE, start=_best_trial_log_range(groups), highest=_HIGHEST_LOG_RANGE)
    searches = [log_range, *others.values()]

    def curve_of(unknowns: np.ndarray) -> Curve:
        """The solver's vector holds one number for each of ``searches``."""
        log_range_km, *other_values = unknowns.tolist()
        return Curve(float(np.exp(log_range_km)), **dict(zip(others, other_values)))

    solution = least_squares(
        lambda unknowns: groups.residuals(curve_of(unknowns)),
        x0=[search.start for search in searches],
        bounds=([search.lowest for search in searches], [search.highest for search in searches]),
        xtol=_PARAMETER_TOLERANCE,
        ftol=_ERROR_TOLERANCE,
    )
    return curve_of(solution.x)


def _group_by_distance(distance_km: np.ndarray, rho: np.ndarray) -> _DistanceGroups:
    group_of_pair = (_GROUPS_PER_LOG_KM * np.log1p(distance_km)).astype(int)
    counts = np.bincount(group_of_pair)
    has_pairs = counts > 0

    def group_means(values: np.ndarray) -> np.ndarray:
        return np.bincount(group_of_pair, values)[has_pairs] / counts[has_pairs]

    return _DistanceGroups(group_means(distance_km), group_means(rho), weight=np.sqrt(counts[has_pairs]))


def _best_trial_log_range(groups: _DistanceGroups) -> float:
    """The trial ln(range) at which the plain exponential has the least squared error."""

    def squared_error(log_range_km: float) -> float:
        return (groups.residuals(Curve(np.exp(log_range_km))) ** 2).sum()

    return min(_TRIAL_LOG_RANGES, key=squared_error)
