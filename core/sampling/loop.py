"""The loop that the thesis's samplers share: choose distances, measure, fit, and ask whether to stop.

Several runs advance together, one in each row of the arrays.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable, Protocol

import numpy as np

from ..progress import Progress
from .fit import fit_from_sums, trial_sums

#: The thesis's bounds on sampled distances (section 4.1), and its limit on iterations (algorithm 2).
NEAREST_KM, FARTHEST_KM = 100.0, 4000.0
MOST_ITERATIONS = 1000


@dataclass(frozen=True)
class History:
    """What the runs that are still going know. Column 0 of the estimates precedes the first iteration."""

    wanted_km: np.ndarray
    halving_km: np.ndarray
    sigma_km: np.ndarray

    @property
    def runs(self) -> int:
        return self.halving_km.shape[0]

    @property
    def iterations(self) -> int:
        return self.halving_km.shape[1] - 1


#: Gives the next iteration's distances as [run, sample].
Proposal = Callable[[History, np.random.Generator], np.ndarray]
#: Says which runs have seen enough.
StoppingRule = Callable[[History], np.ndarray]


@dataclass(frozen=True)
class Sampler:
    opening_km: tuple[float, ...]
    propose: Proposal


class Probe(Protocol):
    def measure(self, runs: np.ndarray, wanted_km: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The distances really sampled and their correlations; NaN where nothing was left to sample."""


@dataclass(frozen=True)
class Runs:
    """How each run ended."""

    halving_km: np.ndarray
    sigma_km: np.ndarray
    samples: np.ndarray
    converged: np.ndarray


def run_sampler(
    probe: Probe, sampler: Sampler, rule: StoppingRule, runs: int, rng: np.random.Generator, progress: Progress
) -> Runs:
    result = Runs(np.empty(runs), np.empty(runs), np.zeros(runs, dtype=int), np.zeros(runs, dtype=bool))
    going, new_km = np.arange(runs), np.tile(sampler.opening_km, (runs, 1))
    history, sums = History(*[np.empty((runs, 0))] * 3), np.zeros((runs, 1, 1))
    for iteration in range(MOST_ITERATIONS + 1):
        progress.check()
        distance_km, rho = probe.measure(going, new_km)
        sums = sums + trial_sums(distance_km, rho)
        result.samples[going] += (~np.isnan(rho)).sum(axis=1)
        halving_km, sigma_km = result.halving_km[going], result.sigma_km[going] = fit_from_sums(
            sums, result.samples[going]
        )
        history = History(
            np.hstack([history.wanted_km, new_km]),
            np.column_stack([history.halving_km, halving_km]),
            np.column_stack([history.sigma_km, sigma_km]),
        )
        with np.errstate(invalid="ignore"):
            met, exhausted = rule(history), np.isnan(rho).any(axis=1)
        result.converged[going] = met & ~exhausted

        goes_on = ~(met | exhausted)
        if iteration == MOST_ITERATIONS or not goes_on.any():
            break
        if not goes_on.all():
            going, sums = going[goes_on], sums[goes_on]
            history = History(history.wanted_km[goes_on], history.halving_km[goes_on], history.sigma_km[goes_on])
        new_km = np.clip(sampler.propose(history, rng), NEAREST_KM, FARTHEST_KM)
    return result
