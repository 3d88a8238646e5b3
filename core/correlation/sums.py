"""Pearson's correlation from sums that can be gathered slab by slab.

Without gaps a pair needs one sum of its own, Σxy, and the rest belongs to its two cells. With gaps all six
sums run over the steps that both have. A pass starts with the cheap kind and starts again on ``GapsFound``.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..product import add_product

#: Which of (anomaly, presence, squared anomaly) each side brings to Σxy, n, Σx, Σy, Σx² and Σy².
_FACTORS = ((0, 0), (1, 1), (0, 1), (1, 0), (2, 1), (1, 2))


class GapsFound(Exception):
    """Some cells lack steps that others have."""

    NOTICE = "The data has gaps; each pair is correlated over the steps that both have."


def sums_per_pair(gaps: bool) -> int:
    return len(_FACTORS) if gaps else 1


class Centring:
    """Subtracts an early mean from each cell, so that a large mean does not swamp a small variance."""

    def __init__(self, cells: int, gaps: bool) -> None:
        self.gaps = gaps
        self.shift = np.full(cells, np.nan)
        self._is_first = True

    def admit(self, values: np.ndarray) -> np.ndarray:
        """Check a slab and learn shifts from it. Returns it without the steps that no cell has.

        A cell that never has data is no gap: it stays NaN, and spoils only its own pairs.
        """
        if self.gaps:
            unknown = np.flatnonzero(np.isnan(self.shift))
            early = values[:, unknown]
            with np.errstate(invalid="ignore"):
                self.shift[unknown] = np.nansum(early, axis=0, dtype=float) / (~np.isnan(early)).sum(axis=0)
            return values
        empty = np.zeros(self.shift.size, dtype=bool)
        if np.isnan(values.min()):
            missing = np.isnan(values)
            kept = ~missing.all(axis=1)
            if not kept.all():
                values, missing = values[kept], missing[kept]
            if not len(values):
                return values
            empty = missing.any(axis=0)
            if (empty != missing.all(axis=0)).any():
                raise GapsFound
        if self._is_first:
            self.shift, self._is_first = values.mean(axis=0, dtype=float), False
        elif (empty != np.isnan(self.shift)).any():
            raise GapsFound
        return values

    def factors(self, anomaly: np.ndarray) -> list[np.ndarray]:
        """What ``add_pair_sums`` multiplies. Fills the gaps in ``anomaly`` with zeros."""
        if not self.gaps:
            return [anomaly]
        missing = np.isnan(anomaly)
        anomaly[missing] = 0.0
        return [anomaly, (~missing).astype(anomaly.dtype), anomaly * anomaly]


def add_pair_sums(sums: np.ndarray, left: Sequence[np.ndarray], right: Sequence[np.ndarray]) -> None:
    """Add a slab to ``sums[kind, left cell, right cell]``."""
    for total, (mine, theirs) in zip(sums, _FACTORS):
        add_product(total, left[mine].T, right[theirs])


def pearson(sums: Sequence[np.ndarray], least_steps: int, rounding: float = 1e-10) -> np.ndarray:
    """The thesis's equation 4.2, from Σxy, n, Σx, Σy, Σx² and Σy². NaN where a series is constant or short.

    A variance under ``rounding`` times the mean square is what rounding leaves of a constant.
    """
    xy, n, x, y, xx, yy = sums
    with np.errstate(invalid="ignore", divide="ignore"):
        spread_x, spread_y = xx - x * (x / n), yy - y * (y / n)
        rho = xy - x * (y / n)
        rho /= np.sqrt(np.where((spread_x > rounding * xx) & (n >= least_steps), spread_x, np.nan))
        rho /= np.sqrt(np.where(spread_y > rounding * yy, spread_y, np.nan))
    return np.clip(rho, -1.0, 1.0, out=rho)
