"""Curves of correlation against distance, fitted to pairs by least squares."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable

import numpy as np


@dataclass(frozen=True)
class Curve:
    """ρ = sill · exp(-(d / range)^shape), between distinct places. The nugget is 1 - sill."""

    range_km: float
    sill: float = 1.0
    shape: float = 1.0

    def __call__(self, distance_km: np.ndarray) -> np.ndarray:
        return self.sill * np.exp(-((distance_km / self.range_km) ** self.shape))

    def distance_km(self, level: float) -> float:
        """NaN if the curve starts below the level."""
        return self.range_km * float(np.log(self.sill / level)) ** (1 / self.shape) if self.sill > level else np.nan

    def __str__(self) -> str:
        scaled = f"d / {self.range_km:.4g} km"
        return f"{self.sill:.3f} " * bool(self.sill != 1) + (
            f"exp(-{scaled})" if self.shape == 1 else f"exp(-({scaled})^{self.shape:.3f})"
        )


@dataclass(frozen=True)
class _Model:
    make: Callable[..., Curve]
    #: The lowest, first and highest value of each parameter after the range.
    limits: tuple[tuple[float, float, float], ...] = ()


MODELS = {
    "halving": _Model(Curve),
    "nugget": _Model(Curve, ((1e-3, 0.9, 1.0),)),
    "stretched": _Model(lambda range_km, shape: Curve(range_km, shape=shape), ((0.1, 1.0, 2.0),)),
}


def fit_curve(model: str, distance_km: np.ndarray, rho: np.ndarray) -> Curve:
    """All pairs weigh the same."""
    from scipy.optimize import least_squares

    # Pairs within 0.1% of one distance act as their mean, which makes a million pairs as quick as a thousand.
    bins = (1000 * np.log1p(distance_km)).astype(int)
    counts = np.bincount(bins)
    x, y = (np.bincount(bins, values)[counts > 0] / counts[counts > 0] for values in (distance_km, rho))
    weights, chosen = np.sqrt(counts[counts > 0]), MODELS[model]

    def curve(unknowns: np.ndarray) -> Curve:
        return chosen.make(float(np.exp(unknowns[0])), *unknowns[1:].tolist())

    trial = min(np.linspace(0.5, 13.0, 26), key=lambda log_km: (((Curve(np.exp(log_km))(x) - y) * weights) ** 2).sum())
    low, start, high = zip((-3.0, trial, 18.0), *chosen.limits)
    return curve(
        least_squares(
            lambda unknowns: (curve(unknowns)(x) - y) * weights, start, bounds=(low, high), xtol=1e-10, ftol=1e-12
        ).x
    )
