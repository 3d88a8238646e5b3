"""Wind speed's distribution and memory (Jain 2022, sections 3.3 and 4.2)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..correlation.record_checks import LEAST_STEPS
from ..series.times import HOUR, Times

_LAGS, _LEAST_CORRELATION = 10, 0.2


@dataclass(frozen=True)
class Weibull:
    shape: float
    scale: float
    #: The share of exact zeros, which the distribution itself cannot hold.
    calm_share: float = 0.0

    @classmethod
    def fit(cls, speeds: np.ndarray) -> Weibull:
        """By maximum likelihood, without the calms. NaN for a series that is too short or constant."""
        from scipy.optimize import brentq

        known = speeds[~np.isnan(speeds)].astype(float)
        calm_share, blowing = float((known == 0).mean()) if known.size else np.nan, known[known > 0]
        if blowing.size < LEAST_STEPS or np.ptp(blowing) == 0:
            return cls(np.nan, np.nan, calm_share)
        logs = np.log(blowing / blowing.max())  # never above 0, so no power overflows
        shape = brentq(
            lambda k: np.average(logs, weights=np.exp(k * logs)) - 1 / k - logs.mean(), 1e-4, 1e18, maxiter=500
        )
        return cls(shape, float(blowing.max() * np.exp(shape * logs).mean() ** (1 / shape)), calm_share)

    def density(self, speeds: np.ndarray) -> np.ndarray:
        scaled = speeds / self.scale
        return self.shape / self.scale * scaled ** (self.shape - 1) * np.exp(-(scaled**self.shape))

    def from_normal(self, scores: np.ndarray) -> np.ndarray:
        """Equation 4.9. Going through the logarithm of the upper tail keeps storms finite."""
        from scipy.special import log_ndtr

        return self.scale * np.maximum(np.log1p(-self.calm_share) - log_ndtr(-scores), 0.0) ** (1 / self.shape)

    def to_normal(self, speeds: np.ndarray) -> np.ndarray:
        """Φ⁻¹(F(s)). Calms take the middle of their share."""
        from scipy.special import ndtri

        above = (1 - self.calm_share) * np.exp(-((speeds.astype(float) / self.scale) ** self.shape))
        return -ndtri(np.clip(np.where(speeds == 0, 1 - self.calm_share / 2, above), 1e-300, 1 - 1e-16))


def autocorrelation(values: np.ndarray, times: Times, lag: int) -> float:
    """Over the pairs that are exactly ``lag`` usual steps apart, so gaps do no harm."""
    before, after = (values[steps] for steps in times.pairs(lag))
    both = ~np.isnan(before + after)
    if both.sum() < LEAST_STEPS or not (np.ptp(before[both]) and np.ptp(after[both])):
        return np.nan
    return float(np.corrcoef(before[both], after[both])[0, 1])


def decay_per_hour(scores: np.ndarray, times: Times) -> float:
    """θ of equation 4.7, by least squares on ln ρ over the first ten lags, while ρ stands clear of its noise."""
    rho = np.array([autocorrelation(scores, times, lag) for lag in range(1, _LAGS + 1)])
    if not rho[0] > 0:
        return np.nan if np.isnan(rho[0]) else np.inf
    used = max(1, int(np.cumprod(rho > _LEAST_CORRELATION).sum()))
    hours = np.arange(1, used + 1) * times.step_seconds / HOUR
    return float(-hours @ np.log(rho[:used]) / (hours @ hours))
