"""The Weibull distribution of wind speed, with a share of calms (Jain 2022, section 3.3)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..correlation.record_checks import LEAST_STEPS

#: The search for the shape covers everything from a wildly skewed series to one that is constant but for rounding.
_LEAST_SHAPE = 1e-4
_GREATEST_SHAPE = 1e18
#: So wide a range can take more iterations than scipy's default of 100.
_MOST_ITERATIONS = 500
#: Probabilities are kept just inside 0 and 1, where their normal scores would be infinite.
_LEAST_PROBABILITY = 1e-300
_GREATEST_PROBABILITY = 1 - 1e-16


@dataclass(frozen=True)
class Weibull:
    """A speed s that is exactly 0 with probability q, and otherwise follows a Weibull distribution:

        F(s) = q + (1 - q) (1 - exp(-(s / c)^k))

    With q = 0 this is Jain's equation 3.6. The calms are our addition, since stations report many exact zeros.
    """

    #: k, without units.
    shape: float
    #: c, in the units of the speeds.
    scale: float
    #: q
    calm_share: float = 0.0

    @classmethod
    def fit(cls, speeds: np.ndarray) -> Weibull:
        """Fit speeds [step] by maximum likelihood. Missing values are ignored, and calms only count towards q.

        The shape and the scale are NaN if there are too few speeds above zero, or if those are all equal.
        """
        known = speeds[~np.isnan(speeds)].astype(float)
        calm_share = float((known == 0).mean()) if known.size else np.nan
        blowing = known[known > 0]
        if blowing.size < LEAST_STEPS or np.ptp(blowing) == 0:
            return cls(shape=np.nan, scale=np.nan, calm_share=calm_share)
        shape, scale = _likeliest_shape_and_scale(blowing)
        return cls(shape=shape, scale=scale, calm_share=calm_share)

    def density(self, speeds: np.ndarray) -> np.ndarray:
        """The density of the speeds above zero: f(s) = (k / c) (s / c)^(k - 1) exp(-(s / c)^k) (Jain's 3.5)."""
        from scipy.stats import weibull_min

        return weibull_min.pdf(speeds, self.shape, scale=self.scale)

    def from_normal(self, scores: np.ndarray) -> np.ndarray:
        """The speeds at the same quantiles as the standard normal scores y: s = F^-1(Phi(y)) (Jain's equation 4.9).

        Written out, with Phi the normal distribution function:

            s = c (ln(1 - q) - ln(1 - Phi(y)))^(1 / k),  or 0 where Phi(y) <= q

        ln(1 - Phi(y)) is computed as ln Phi(-y). In a storm Phi(y) rounds to 1, and the speed would be infinite.
        """
        from scipy.special import log_ndtr

        power = np.log1p(-self.calm_share) - log_ndtr(-scores)  # (s / c)^k
        return self.scale * np.maximum(power, 0.0) ** (1 / self.shape)

    def to_normal(self, speeds: np.ndarray) -> np.ndarray:
        """The normal scores of speeds: y = Phi^-1(F(s)) (Jain, section 4.2). A calm counts as F = q / 2.

        This is computed as -Phi^-1(1 - F(s)), which keeps its precision in a storm.
        """
        from scipy.special import ndtri

        power = (speeds.astype(float) / self.scale) ** self.shape
        share_above = (1 - self.calm_share) * np.exp(-power)
        share_above = np.where(speeds == 0, 1 - self.calm_share / 2, share_above)
        return -ndtri(np.clip(share_above, _LEAST_PROBABILITY, _GREATEST_PROBABILITY))


def _likeliest_shape_and_scale(speeds: np.ndarray) -> tuple[float, float]:
    """Solve the Weibull likelihood equations for speeds s above zero:

        sum(s^k ln s) / sum(s^k) - 1 / k - mean(ln s) = 0
        c = mean(s^k)^(1 / k)

    The second is Jain's equation 3.9. The first is the standard form of equation 3.8, which is misprinted there.
    Speeds are divided by the highest one, which leaves k as it is and keeps s^k from overflowing.

    scipy's ``weibull_min.fit`` searches both parameters at once. On a year of hours, scipy 1.10 took 2.5 times as
    long as this, and was right to only five digits.
    """
    from scipy.optimize import brentq

    highest = speeds.max()
    logs = np.log(speeds / highest)

    def likelihood_equation(shape: float) -> float:
        return np.average(logs, weights=np.exp(shape * logs)) - 1 / shape - logs.mean()

    shape = brentq(likelihood_equation, _LEAST_SHAPE, _GREATEST_SHAPE, maxiter=_MOST_ITERATIONS)
    scale = highest * np.exp(shape * logs).mean() ** (1 / shape)
    return shape, float(scale)
