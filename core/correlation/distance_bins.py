"""The correlogram as a table: pairs of places, gathered in bins of distance."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from .curves import MODELS, Curve

#: The default width aims at this many pairs in a bin, so that its mean is not mere noise ...
_PAIRS_PER_BIN = 8
#: ... but at enough bins to show a curve, and no more than a reader can scan.
_FEWEST_BINS = 4
_MOST_BINS = 40
#: A round number is one of these times a power of ten.
_ROUND_FACTORS = np.array([1, 2, 5, 10])

#: The table's columns, in order, with their titles. A model's column holds its curve at the mean distance.
BIN_TITLES = {
    "from_km": "From (km)",
    "to_km": "To (km)",
    "mean_km": "Mean distance (km)",
    "pairs": "Pairs",
    "rho": "Mean ρ",
    "rho_sd": "Standard deviation of ρ",
    **{model: model for model in MODELS},
}


@dataclass(frozen=True)
class DistanceBin:
    """The pairs with from_km <= distance < to_km."""

    from_km: float
    to_km: float
    #: The pairs' mean distance.
    mean_km: float
    #: How many there are.
    pairs: int
    #: Their mean correlation.
    rho: float
    #: The sample standard deviation of their correlations; NaN for a single pair.
    rho_sd: float
    #: Each model's curve at ``mean_km``, by the model's name.
    fitted_rho: Mapping[str, float]

    def value(self, column: str) -> float:
        """What this bin has in one of the columns of ``BIN_TITLES``."""
        if column in self.fitted_rho:
            return self.fitted_rho[column]
        return getattr(self, column)

    def row(self) -> list[float]:
        """Its values under ``BIN_TITLES``, for writing a table."""
        return [self.value(column) for column in BIN_TITLES]


def bin_by_distance(
    distance_km: np.ndarray, rho: np.ndarray, curves: Mapping[str, Curve], width_km: float | None
) -> list[DistanceBin]:
    """The bins that hold pairs, from near to far. ``distance_km`` and ``rho`` are [pair].

    Bin k runs from k · width to (k + 1) · width. Without ``width_km``, a round width is chosen.
    """
    width_km = width_km or _round_width_km(distance_km)
    bin_of_pair = (distance_km // width_km).astype(int)
    order = np.argsort(bin_of_pair, kind="stable")
    numbers, starts = np.unique(bin_of_pair[order], return_index=True)

    bins = []
    for number, members in zip(numbers, np.split(order, starts[1:])):
        from_km = float(number * width_km)
        mean_km = distance_km[members].mean()
        bins.append(
            DistanceBin(
                from_km=from_km,
                to_km=float(from_km + width_km),
                mean_km=float(mean_km),
                pairs=members.size,
                rho=float(rho[members].mean()),
                rho_sd=float(rho[members].std(ddof=1)) if members.size > 1 else np.nan,
                fitted_rho={model: float(curve(mean_km)) for model, curve in curves.items()},
            )
        )
    return bins


def _round_width_km(distance_km: np.ndarray) -> float:
    """The narrowest width of 1, 2 or 5 times a power of ten that gives no more bins than are wanted."""
    wanted_bins = np.clip(distance_km.size // _PAIRS_PER_BIN, _FEWEST_BINS, _MOST_BINS)
    least_km = distance_km.max() / wanted_bins
    power_of_ten = 10 ** np.floor(np.log10(least_km))
    round_widths_km = power_of_ten * _ROUND_FACTORS
    return float(round_widths_km[round_widths_km >= least_km].min())
