"""The loop that all samplers share: choose distances, measure, fit, and ask whether to stop.

Several runs advance together, one in each row of the arrays.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable, Protocol

import numpy as np

from ..progress import Progress
from .fit import fit_halving, scan_misfit

#: The thesis's bounds on sampled distances (section 4.1), and its limit on iterations (algorithm 2).
NEAREST_KM, FARTHEST_KM = 100.0, 4000.0
MOST_ITERATIONS = 1000


@dataclass(frozen=True)
class History:
    """What the runs that are still going know. Column 0 of the estimates precedes the first iteration."""

    distance_km: np.ndarray
    halving_km: np.ndarray
    sigma_km: np.ndarray

    @property
    def iterations(self) -> int:
        return self.halving_km.shape[1] - 1


@dataclass(frozen=True)
class Sampler:
    label: str
    opening_km: tuple[float, ...]
    #: [run, sample]: the next iteration's distances.
    propose: Callable[[History, np.random.Generator], np.ndarray]


@dataclass(frozen=True)
class StoppingRule:
    label: str
    is_met: Callable[[History], np.ndarray]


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
    probe: Probe,
    sampler: Sampler,
    rule: StoppingRule,
    runs: int,
    rng: np.random.Generator,
    progress: Progress,
) -> Runs:
    result = Runs(np.empty(runs), np.empty(runs), np.zeros(runs, dtype=int), np.zeros(runs, dtype=bool))
    going = np.arange(runs)
    distance_km, rho = probe.measure(going, np.tile(sampler.opening_km, (runs, 1)))
    misfit = scan_misfit(distance_km, rho)
    halving_km = sigma_km = np.empty((runs, 0))
    for iteration in range(MOST_ITERATIONS + 1):
        progress.check()
        latest = fit_halving(distance_km, rho, misfit)
        halving_km, sigma_km = (
            np.column_stack([halving_km, latest[0]]),
            np.column_stack([sigma_km, latest[1]]),
        )
        exhausted = np.isnan(rho).any(axis=1)
        with np.errstate(invalid="ignore"):
            met = rule.is_met(History(distance_km, halving_km, sigma_km)) & ~exhausted
        result.halving_km[going], result.sigma_km[going] = latest
        result.samples[going], result.converged[going] = (~np.isnan(rho)).sum(axis=1), met

        goes_on = ~(met | exhausted)
        if iteration == MOST_ITERATIONS or not goes_on.any():
            break
        going, distance_km, rho, misfit, halving_km, sigma_km = (
            array[goes_on] for array in (going, distance_km, rho, misfit, halving_km, sigma_km)
        )
        wanted_km = sampler.propose(History(distance_km, halving_km, sigma_km), rng)
        new_km, new_rho = probe.measure(going, np.clip(wanted_km, NEAREST_KM, FARTHEST_KM))
        distance_km, rho = np.hstack([distance_km, new_km]), np.hstack([rho, new_rho])
        misfit = misfit + scan_misfit(new_km, new_rho)
    return result
