"""The loop that the thesis's samplers share: choose distances, measure, fit, and ask whether to stop.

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
    #: Wanted and measured distance, correlation, estimate and σ, each growing to the right.
    columns, misfit = [np.empty((runs, 0))] * 5, np.zeros((runs, 1))
    for iteration in range(MOST_ITERATIONS + 1):
        progress.check()
        measured = probe.measure(going, new_km)
        misfit = misfit + scan_misfit(*measured)
        wanted_km, distance_km, rho = (np.hstack(pair) for pair in zip(columns, (new_km, *measured)))
        latest = fit_halving(distance_km, rho, misfit)
        halving_km, sigma_km = (np.column_stack(pair) for pair in zip(columns[3:], latest))
        samples = (~np.isnan(rho)).sum(axis=1)
        with np.errstate(invalid="ignore"):
            met, exhausted = rule(History(wanted_km, halving_km, sigma_km)), samples < rho.shape[1]
        result.halving_km[going], result.sigma_km[going] = latest
        result.samples[going], result.converged[going] = samples, met & ~exhausted

        goes_on = ~(met | exhausted)
        if iteration == MOST_ITERATIONS or not goes_on.any():
            break
        columns = [wanted_km, distance_km, rho, halving_km, sigma_km]
        if not goes_on.all():
            going, misfit, *columns = (array[goes_on] for array in (going, misfit, *columns))
        new_km = np.clip(sampler.propose(History(columns[0], *columns[3:]), rng), NEAREST_KM, FARTHEST_KM)
    return result
