"""The loop that all the thesis's samplers share (Majid 2023, algorithms 1 and 2).

One run goes::

    measure the correlations at the sampler's opening distances, and fit D and σ        (iteration 0)
    until the stopping rule is met:                                                     (iterations 1, 2, ...)
        let the sampler propose more distances
        measure the correlations there
        fit D and σ to all samples so far

Several independent runs advance together, one in each row of the arrays, and each drops out when it ends.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable, Protocol

import numpy as np

from ..progress import Progress
from .fit import Fit, TrialSums, fit_from_sums, trial_sums

#: The thesis expects the CHD between these distances, and samples only there (section 4.1).
NEAREST_KM = 100.0
FARTHEST_KM = 4000.0
#: A run ends here even if it has not met its rule (algorithm 2).
MOST_ITERATIONS = 1000


@dataclass(frozen=True)
class History:
    """What the runs that are still going have asked for and found. Samplers and stopping rules decide from this."""

    #: [run, sample]: the distances that the sampler asked for. On a grid, those measured differ a little.
    wanted_km: np.ndarray
    #: [run, iteration]: D after each iteration. Column 0 is the fit to the opening distances.
    halving_km: np.ndarray
    #: [run, iteration]: its σ.
    sigma_km: np.ndarray

    @classmethod
    def empty(cls, runs: int) -> History:
        no_columns = np.empty((runs, 0))
        return cls(wanted_km=no_columns, halving_km=no_columns, sigma_km=no_columns)

    @property
    def runs(self) -> int:
        return self.halving_km.shape[0]

    @property
    def iterations(self) -> int:
        """How many are done, not counting the opening."""
        return self.halving_km.shape[1] - 1

    @property
    def samples(self) -> int:
        """How many distances each run has asked for."""
        return self.wanted_km.shape[1]

    def extended(self, wanted_km: np.ndarray, fit: Fit) -> History:
        """The history after one more iteration, which asked for these distances and ended in this fit."""
        return History(
            wanted_km=np.hstack([self.wanted_km, wanted_km]),
            halving_km=np.column_stack([self.halving_km, fit.halving_km]),
            sigma_km=np.column_stack([self.sigma_km, fit.sigma_km]),
        )

    def of_runs(self, kept: np.ndarray) -> History:
        """The history of only those runs where ``kept`` is true."""
        return History(self.wanted_km[kept], self.halving_km[kept], self.sigma_km[kept])


#: Gives the next iteration's distances in km, as [run, sample]. The loop clips them to the bounds.
Proposal = Callable[[History, np.random.Generator], np.ndarray]
#: Says for each run whether it has seen enough.
StoppingRule = Callable[[History], np.ndarray]


@dataclass(frozen=True)
class Sampler:
    """A way to choose distances: those of the first fit, and those of each iteration after it."""

    opening_km: tuple[float, ...]
    propose: Proposal


class Probe(Protocol):
    """Where the correlations come from: a real grid, or the experiment's synthetic curve."""

    def measure(self, runs: np.ndarray, wanted_km: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The distances really sampled, and the correlations there; both NaN where nothing was left to sample.

        ``wanted_km`` and both results are [run, sample]. ``runs`` says which run each row belongs to.
        """


@dataclass(frozen=True)
class Runs:
    """How each of some runs ended. All arrays are [run]."""

    halving_km: np.ndarray
    sigma_km: np.ndarray
    #: How many correlations it consulted.
    samples: np.ndarray
    #: Whether it met its stopping rule, and did not run out of iterations or cells.
    converged: np.ndarray


def run_sampler(
    probe: Probe, sampler: Sampler, rule: StoppingRule, runs: int, rng: np.random.Generator, progress: Progress
) -> Runs:
    """Take this many runs of a sampler to their ends."""
    result = Runs(np.empty(runs), np.empty(runs), np.zeros(runs, dtype=int), np.zeros(runs, dtype=bool))
    going = np.arange(runs)
    history = History.empty(runs)
    sums = TrialSums.without_samples(runs)
    wanted_km = np.tile(sampler.opening_km, (runs, 1))
    while True:
        progress.check()
        distance_km, rho = probe.measure(going, wanted_km)
        sums = sums + trial_sums(distance_km, rho)
        fit = fit_from_sums(sums)
        history = history.extended(wanted_km, fit)

        is_out_of_cells = np.isnan(rho).any(axis=1)
        with np.errstate(invalid="ignore"):  # early estimates can be infinite
            meets_rule = rule(history)
        result.halving_km[going] = fit.halving_km
        result.sigma_km[going] = fit.sigma_km
        result.samples[going] = sums.count
        result.converged[going] = meets_rule & ~is_out_of_cells

        goes_on = ~(meets_rule | is_out_of_cells)
        if history.iterations == MOST_ITERATIONS or not goes_on.any():
            return result
        if not goes_on.all():
            going = going[goes_on]
            sums = sums.of_sets(goes_on)
            history = history.of_runs(goes_on)
        wanted_km = np.clip(sampler.propose(history, rng), NEAREST_KM, FARTHEST_KM)
