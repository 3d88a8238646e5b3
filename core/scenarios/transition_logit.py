"""The chance of moving between bins of curtailment, as a function of the wind (Jain 2022, section 5.2.3).

Jain trains a neural network of one layer. That is a multinomial logit, so we fit it as one, by maximum likelihood. We
do not oversample the rare transitions, which would bias their chances.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

#: A penalty on the coefficients. It keeps those of a transition that was never seen finite, and is negligible against
#: any real count.
_RIDGE = 0.01
#: Added to a chance that has rounded to zero, so that it has a logarithm.
_LEAST_CHANCE = 1e-300


@dataclass(frozen=True)
class TransitionLogit:
    """At wind speed s, the chance p that bin d is followed by bin l:

        mu[l] = a[d, l] + b[d, l] ln s                      (Jain's equation 5.3)
        p[l]  = exp(mu[l]) / sum over k of exp(mu[k])       (5.4)

    Only differences in mu matter, so staying in a bin is the reference: a[d, d] = b[d, d] = 0.
    """

    #: a, as [from, to].
    intercepts: np.ndarray
    #: b, as [from, to].
    slopes: np.ndarray

    def chances(self, log_speeds: np.ndarray) -> np.ndarray:
        """p as [speed, from, to], for ln s [speed]."""
        return _chances(self.intercepts, self.slopes, log_speeds[:, None, None])

    def chances_of(self, log_speeds: np.ndarray, from_bins: np.ndarray, to_bins: np.ndarray) -> np.ndarray:
        """p of each of these transitions. All arrays are [transition]."""
        chances = _chances(self.intercepts[from_bins], self.slopes[from_bins], log_speeds[:, None])
        return chances[np.arange(to_bins.size), to_bins]


def _chances(intercepts: np.ndarray, slopes: np.ndarray, log_speeds: np.ndarray) -> np.ndarray:
    """Equations 5.3 and 5.4. The arrays are broadcast, and the last axis is the bin moved to."""
    from scipy.special import softmax

    return softmax(intercepts + slopes * log_speeds, axis=-1)


def log_chances(chances: np.ndarray) -> np.ndarray:
    """ln p, kept finite where p has rounded to zero."""
    return np.log(chances + _LEAST_CHANCE)


def fit_logit(log_speeds: np.ndarray, from_bins: np.ndarray, to_bins: np.ndarray, bin_count: int) -> TransitionLogit:
    """The likeliest coefficients for these transitions. All arrays are [transition].

    Each bin d is fitted alone; one that no transition starts from keeps a = b = 0. The search runs on x = ln s - m,
    with m the mean of ln s, so that a and b hardly depend on each other. Then a + b x = (a - b m) + b ln s.
    """
    intercepts = np.zeros((bin_count, bin_count))
    slopes = np.zeros((bin_count, bin_count))
    mean_log_speed = log_speeds.mean()
    for from_bin in np.unique(from_bins).tolist():
        starts_here = from_bins == from_bin
        likelihood = _LikelihoodFromBin(
            from_bin, log_speeds[starts_here] - mean_log_speed, to_bins[starts_here], bin_count
        )
        centred_intercepts, slopes[from_bin] = likelihood.best_coefficients()
        intercepts[from_bin] = centred_intercepts - slopes[from_bin] * mean_log_speed
    return TransitionLogit(intercepts=intercepts, slopes=slopes)


class _LikelihoodFromBin:
    """The fit of the transitions that start from one bin. It minimises

        cost = -sum over transitions of ln p[the bin moved to] + ridge (|a|^2 + |b|^2) / 2

    With y[l] = 1 for the bin moved to and 0 for the others, the gradient is

        d cost / d a[l] = sum of (p[l] - y[l])   + ridge a[l]
        d cost / d b[l] = sum of (p[l] - y[l]) x + ridge b[l]
    """

    def __init__(self, from_bin: int, centred_log_speeds: np.ndarray, to_bins: np.ndarray, bin_count: int) -> None:
        self._bin_count = bin_count
        self._is_reference = np.arange(bin_count) == from_bin
        #: x, as [transition, 1].
        self._log_speeds = centred_log_speeds[:, None]
        #: y, as [transition, bin].
        self._moved_to = np.eye(bin_count)[to_bins]

    def best_coefficients(self) -> tuple[np.ndarray, np.ndarray]:
        """a [bin] and b [bin] at the lowest cost."""
        from scipy.optimize import minimize

        found = minimize(self._cost_and_gradient, np.zeros(2 * self._bin_count), method="BFGS", jac=True)
        return self._unpacked(found.x)

    def _unpacked(self, coefficients: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """a and b, from the one vector that scipy searches."""
        intercepts, slopes = np.split(coefficients, 2)
        return self._zero_at_reference(intercepts), self._zero_at_reference(slopes)

    def _zero_at_reference(self, by_bin: np.ndarray) -> np.ndarray:
        return np.where(self._is_reference, 0.0, by_bin)

    def _cost_and_gradient(self, coefficients: np.ndarray) -> tuple[float, np.ndarray]:
        intercepts, slopes = self._unpacked(coefficients)
        chances = _chances(intercepts, slopes, self._log_speeds)
        log_likelihood = log_chances((chances * self._moved_to).sum(axis=1)).sum()
        penalty = _RIDGE * coefficients @ coefficients / 2

        residuals = chances - self._moved_to
        intercept_gradient = self._zero_at_reference(residuals.sum(axis=0))
        slope_gradient = self._zero_at_reference((residuals * self._log_speeds).sum(axis=0))
        gradient = np.concatenate([intercept_gradient, slope_gradient]) + _RIDGE * coefficients
        return penalty - log_likelihood, gradient
