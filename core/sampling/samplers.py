"""Where to sample next: the eight samplers of Majid 2023, section 4.4. Each takes four distances at a time."""

from __future__ import annotations

from typing import Callable

import numpy as np

from .fit import LN2
from .loop import FARTHEST_KM, NEAREST_KM, History, Proposal, Sampler

_SCALE_FACTORS = np.array([1.5, 2.0, 2.5, 3.0])
_QUARTER_KM = (FARTHEST_KM - NEAREST_KM) / 4


def widest_disagreement_km(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Equation 4.5: where 2^(-d/a) and 2^(-d/b) differ most. As b nears a, it tends to a / ln 2."""
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.where(a == b, a / LN2, a * b * np.log1p((b - a) / a) / (LN2 * (b - a)))


def _binary(history: History, rng: np.random.Generator) -> np.ndarray:
    """Section 4.4.1, second version, by the prose: the quartiles of algorithm 1 are mistyped."""
    estimates = np.clip(np.nan_to_num(history.halving_km[:, -2:], nan=NEAREST_KM), NEAREST_KM, FARTHEST_KM)
    before, now = estimates[:, :1], estimates[:, -1:]
    if not history.iterations:
        return (now + np.array([NEAREST_KM, FARTHEST_KM])) / 2
    toward = np.where(now < before, NEAREST_KM, FARTHEST_KM)
    away = NEAREST_KM + FARTHEST_KM - toward
    wanted = np.hstack([now + (toward - now) * [0.25, 0.75], (now + away) / 2, (now + before) / 2])
    return wanted + rng.normal(0.0, _QUARTER_KM, wanted.shape)


def _random(history: History, rng: np.random.Generator) -> np.ndarray:
    """Section 4.4.2."""
    return rng.uniform(NEAREST_KM, FARTHEST_KM, (history.runs, 4))


def _systematic(history: History, rng: np.random.Generator) -> np.ndarray:
    """Section 4.4.3: one in each quarter of the range."""
    return NEAREST_KM + _QUARTER_KM * (np.arange(4) + rng.random((history.runs, 4)))


def _greedy(history: History, rng: np.random.Generator) -> np.ndarray:
    """Section 4.4.4: the middle of the widest gap, with ties broken at random."""
    edges, runs, chosen = np.sort(history.wanted_km), np.arange(history.runs), []
    starts, gaps = (np.pad(part, ((0, 0), (0, 4))) for part in (edges[:, :-1], np.diff(edges)))
    tie_break = 1.0 + 1e-6 * rng.random(gaps.shape)
    for spare in range(-4, 0):
        widest = (gaps * tie_break).argmax(axis=1)
        gaps[runs, widest] = gaps[:, spare] = gaps[runs, widest] / 2
        starts[:, spare] = starts[runs, widest] + gaps[:, spare]
        tie_break[runs, widest] = 1.0 + 1e-6 * rng.random(history.runs)
        chosen.append(starts[:, spare])
    return np.column_stack(chosen)


def _uncertainty(history: History, rng: np.random.Generator) -> np.ndarray:
    """Algorithm 2, lines 17 to 36: a random distance stands in where the interval reaches below zero."""
    halving_km, margin_km = history.halving_km[:, -1:], _SCALE_FACTORS * history.sigma_km[:, -1:]
    a, b = halving_km - margin_km, halving_km + margin_km
    return np.where(a > 0, widest_disagreement_km(a, b), _random(history, rng))


def _uncertainty_but(other: Proposal, when: Callable[[History], bool]) -> Proposal:
    return lambda history, rng: (other if when(history) else _uncertainty)(history, rng)


def _has_25_samples(history: History) -> bool:
    return history.wanted_km.shape[1] >= 25


_BOUNDS = (NEAREST_KM, FARTHEST_KM)
_AND_MIDPOINT = (*_BOUNDS, (NEAREST_KM + FARTHEST_KM) / 2)

SAMPLERS = {
    "uncertainty": Sampler(_AND_MIDPOINT, _uncertainty),
    "binary": Sampler(_BOUNDS, _binary),
    "random": Sampler(_AND_MIDPOINT, _random),
    "systematic": Sampler(_AND_MIDPOINT, _systematic),
    "greedy": Sampler(_AND_MIDPOINT, _greedy),
    "usr": Sampler(_AND_MIDPOINT, _uncertainty_but(_systematic, _has_25_samples)),
    "u5": Sampler(_AND_MIDPOINT, _uncertainty_but(_systematic, lambda history: history.iterations % 5 == 4)),
    "ua": Sampler(_AND_MIDPOINT, _uncertainty_but(_binary, _has_25_samples)),
}
