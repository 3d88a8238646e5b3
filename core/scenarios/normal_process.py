"""Series of standard normal scores that have memory, and are correlated between sites (Jain 2022, section 4.2)."""

from __future__ import annotations

import numpy as np

from ..product import product
from ..series.times import HOUR

#: Keeps beta above zero when the decay is so slow that alpha rounds to 1.
_LEAST_SHOCK_VARIANCE = 1e-300
#: Under this, 1 - alpha^2 is only rounding noise, and dividing by beta means nothing.
_LEAST_RELIABLE_BETA = 1e-8


class NormalProcess:
    """At each site, a first-order autoregression with mean 0 and variance 1:

        y[0]  = x[0]
        y[m]  = alpha y[m - 1] + beta x[m]      (Jain's equation 4.4)
        alpha = exp(-theta tau)                 (4.5)
        beta  = sqrt(1 - alpha^2)               (4.6)

    The shocks x are standard normal, theta is the site's decay per hour, and tau is the step in hours.

    Several sites are our addition. For the scores of sites i and j to keep the correlation R[i, j], their first
    shocks have that correlation, and all later ones have

        R[i, j] (1 - alpha[i] alpha[j]) / (beta[i] beta[j])

    which is more than R[i, j] if the two sites' memories differ.
    """

    def __init__(self, decays_per_hour: np.ndarray, correlation: np.ndarray, step_seconds: int) -> None:
        """From theta [site] and R [site, site]."""
        alpha = np.exp(-decays_per_hour * step_seconds / HOUR)
        beta = np.sqrt(np.maximum(1 - alpha**2, _LEAST_SHOCK_VARIANCE))
        if beta.min() > _LEAST_RELIABLE_BETA:
            shock_correlation = correlation * (1 - np.outer(alpha, alpha)) / np.outer(beta, beta)
        else:
            shock_correlation = correlation
        self._alpha = alpha
        self._beta = beta
        self._first_mixing = _mixing_matrix(correlation)
        self._later_mixing = _mixing_matrix(shock_correlation)

    def draw(self, steps: int, rng: np.random.Generator) -> np.ndarray:
        """One history of the scores y, as [step, site]."""
        from scipy.signal import lfilter

        noise = rng.standard_normal((steps, self._alpha.size))
        first_scores = noise[0] @ self._first_mixing
        later_shocks = product(noise[1:], self._later_mixing)
        scores = np.vstack([first_scores, later_shocks * self._beta])
        for site, alpha in enumerate(self._alpha):
            # This filter adds alpha y[m - 1] to each step in turn, as a loop would, but in compiled code.
            scores[:, site] = lfilter([1.0], [1.0, -alpha], scores[:, site])
        return scores


def _mixing_matrix(correlation: np.ndarray) -> np.ndarray:
    """A matrix M such that z M has this correlation [site, site], for a row z of independent standard normal values.

    With the eigenvalues L and eigenvectors V of the correlation, M is the transpose of V sqrt(L). Correlations that
    were estimated pair by pair can be impossible together. Negative eigenvalues therefore count as zero, and each
    site is then scaled back to a variance of 1.
    """
    eigenvalues, eigenvectors = np.linalg.eigh(np.clip(correlation, -1.0, 1.0))
    root = eigenvectors * np.sqrt(np.maximum(eigenvalues, 0.0))
    return (root / np.linalg.norm(root, axis=1, keepdims=True)).T
