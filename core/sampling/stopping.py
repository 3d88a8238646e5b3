"""When a sampler has seen enough (Majid 2023, section 4.4.6)."""

from __future__ import annotations

import numpy as np

from .loop import History, StoppingRule


def _is_steady(history: History) -> np.ndarray:
    """The estimate moved by less than 3 km in each of the last three iterations."""
    return (np.abs(np.diff(history.halving_km[:, -4:])) < 3.0).sum(axis=1) == 3


def _sigma_below(limit_km: int) -> StoppingRule:
    return lambda history: (history.iterations > 0) & (history.sigma_km[:, -1] < limit_km)


def _triple(limit_km: int) -> StoppingRule:
    return lambda history: (history.iterations >= 10) & _is_steady(history) & (history.sigma_km[:, -1] < limit_km)


def after_iterations(count: int) -> StoppingRule:
    return lambda history: np.full(history.runs, history.iterations >= count)


STOPPING_RULES = {
    "triple17": _triple(17),
    "triple25": _triple(25),
    "std25": _sigma_below(25),
    "std17": _sigma_below(17),
    "std10": _sigma_below(10),
    "absdiff": _is_steady,
    "iterations": after_iterations(100),
}
