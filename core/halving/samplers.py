"""Where to sample next (Majid 2023, section 4.4)."""

from __future__ import annotations

import numpy as np

from .fit import LN2
from .sampling import FARTHEST_KM, NEAREST_KM, History, Sampler

_SCALE_FACTORS = np.array([1.5, 2.0, 2.5, 3.0])


def widest_disagreement_km(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Equation 4.5: where 2^(-d/a) and 2^(-d/b) differ most. As b nears a, it tends to a / ln 2."""
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.where(a == b, a / LN2, a * b * np.log1p((b - a) / a) / (LN2 * (b - a)))


def _uncertainty(history: History, rng: np.random.Generator) -> np.ndarray:
    """Algorithm 2, lines 17 to 36: a random distance stands in where the interval reaches below zero."""
    halving_km, margin_km = history.halving_km[:, -1:], _SCALE_FACTORS * history.sigma_km[:, -1:]
    a, b = halving_km - margin_km, halving_km + margin_km
    return np.where(a > 0, widest_disagreement_km(a, b), rng.uniform(NEAREST_KM, FARTHEST_KM, a.shape))


_BOUNDS_AND_MIDPOINT = (NEAREST_KM, FARTHEST_KM, (NEAREST_KM + FARTHEST_KM) / 2)

SAMPLERS = {"uncertainty": Sampler("Uncertainty sampling (the thesis)", _BOUNDS_AND_MIDPOINT, _uncertainty)}
