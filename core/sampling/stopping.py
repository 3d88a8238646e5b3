"""When a sampler has seen enough: the stopping rules of Majid 2023, section 4.4.6.

A rule says for each run whether it may stop. In the formulas, D_i and σ_i come from the fit after iteration i, the
latest. The opening is iteration 0.
"""

from __future__ import annotations

from functools import partial

import numpy as np

from .loop import History, StoppingRule

#: An estimate is steady once it has moved by less than this, so many times in a row. Early on, one small move is luck.
_STEADY_KM = 3.0
_STEADY_MOVES = 3
#: The combined rule waits for about 40 samples, since fewer can give a small σ around a bad estimate.
_LEAST_ITERATIONS = 10


def _is_steady(history: History) -> np.ndarray:
    """The thesis's "absdiff": |D_j - D_(j-1)| < 3 km for each of j = i - 2, i - 1 and i."""
    recent_km = history.halving_km[:, -(_STEADY_MOVES + 1) :]
    is_small_move = np.abs(np.diff(recent_km)) < _STEADY_KM
    return is_small_move.sum(axis=1) == _STEADY_MOVES


def _has_sigma_below(history: History, limit_km: float) -> np.ndarray:
    """The thesis's "std25", "std17" and "std10": σ_i < limit. The opening's fit does not count, so i ≥ 1."""
    return (history.iterations > 0) & (history.sigma_km[:, -1] < limit_km)


def _has_done(history: History, iterations: int) -> np.ndarray:
    """i ≥ ``iterations``, whatever the estimate. The thesis tries a hundred, which take about 400 samples."""
    return np.full(history.runs, history.iterations >= iterations)


def _meets_all_three(history: History, limit_km: float) -> np.ndarray:
    """The thesis's "triple": i ≥ 10, the estimate is steady, and σ_i < limit.

    Its limit is 25 km on synthetic data, and 17 km on real data (section 5.1.5).
    """
    return _has_done(history, _LEAST_ITERATIONS) & _is_steady(history) & _has_sigma_below(history, limit_km)


#: By short name. The order is released, so only ever append.
STOPPING_RULES: dict[str, StoppingRule] = {
    "triple17": partial(_meets_all_three, limit_km=17),
    "triple25": partial(_meets_all_three, limit_km=25),
    "std25": partial(_has_sigma_below, limit_km=25),
    "std17": partial(_has_sigma_below, limit_km=17),
    "std10": partial(_has_sigma_below, limit_km=10),
    "absdiff": _is_steady,
    "iterations": partial(_has_done, iterations=100),
}
