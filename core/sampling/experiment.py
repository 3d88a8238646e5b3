"""The thesis's experiment on synthetic correlations (Majid 2023, sections 4.3.1, 4.3.2 and 5.1)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..errors import ChdError, require_whole
from ..progress import Progress
from .loop import FARTHEST_KM, MOST_ITERATIONS, History, run_sampler
from .samplers import SAMPLERS
from .stopping import STOPPING_RULES

_NOISE_LISTS = 100
_RUNS_AT_ONCE = 300
_MOST_RUNS = 10_000


@dataclass(frozen=True)
class Experiment:
    """Each field is the Processing parameter of the same name."""

    true_km: float = 400.0
    noise: float = 0.15
    runs: int = 300
    iterations: int = 300
    seed: int = 1

    def __post_init__(self) -> None:
        for name, least in (("runs", 2), ("iterations", 1), ("seed", 0)):
            require_whole(name.upper(), getattr(self, name), least)
        if not (
            self.true_km > 0 and self.noise >= 0 and self.iterations <= MOST_ITERATIONS and self.runs <= _MOST_RUNS
        ):
            raise ChdError(
                f"The experiment needs `TRUE_KM` above 0, `NOISE` from 0, "
                f"at most {MOST_ITERATIONS:,} `ITERATIONS` and at "
                f"most {_MOST_RUNS:,} `RUNS`; change them."
            )


class SyntheticProbe:
    """2^(-d/D) plus noise. A run's n-th visit to a kilometre gets the same noise, whichever sampler asks.

    The thesis stores a hundred lists of noise for each run; hashing the place in them needs no memory.
    """

    def __init__(self, experiment: Experiment, run_numbers: np.ndarray) -> None:
        self._experiment, self._numbers = experiment, run_numbers
        self._visits = np.zeros((run_numbers.size, int(FARTHEST_KM) + 1), dtype=np.int64)
        self._salt = np.random.SeedSequence(int(experiment.seed)).generate_state(1, np.uint64)

    def measure(self, runs: np.ndarray, wanted_km: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        from scipy.special import ndtri

        kilometres = np.round(wanted_km).astype(np.int64)
        visit = np.empty_like(kilometres)
        for column, own in enumerate(kilometres.T):
            visit[:, column] = self._visits[runs, own] % _NOISE_LISTS
            self._visits[runs, own] += 1
        place = (self._numbers[runs, None] * _NOISE_LISTS + visit) * self._visits.shape[1] + kilometres
        bits = self._salt + place.astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
        for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)):  # SplitMix64's constants
            bits = (bits ^ (bits >> np.uint64(shift))) * np.uint64(factor)
        noise = ndtri(((bits >> np.uint64(12)).astype(float) + 0.5) / 2.0**52)
        return wanted_km, 2 ** (-wanted_km / self._experiment.true_km) + self._experiment.noise * noise


@dataclass(frozen=True)
class Trial:
    """One sampler's runs, all taken to the last iteration. A rule only decides where each is read off."""

    #: [run, iteration]
    halving_km: np.ndarray
    sigma_km: np.ndarray
    #: By iteration.
    samples: np.ndarray
    #: The iteration at which each run first met each rule, or -1.
    stops: dict[str, np.ndarray]

    def at_stop(self, rule: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Estimate, σ and samples. A run that never met the rule gives its last."""
        runs, stops = np.arange(len(self.halving_km)), self.stops[rule]
        return self.halving_km[runs, stops], self.sigma_km[runs, stops], self.samples[stops]


def run_trial(experiment: Experiment, sampler: str, progress: Progress) -> Trial:
    shape = (int(experiment.runs), int(experiment.iterations) + 1)
    stops = {rule: np.full(shape[0], -1) for rule in STOPPING_RULES}
    trial = Trial(np.empty(shape), np.empty(shape), np.empty(shape[1], dtype=int), stops)
    rng = np.random.default_rng(int(experiment.seed))
    for numbers in np.array_split(np.arange(shape[0]), -(-shape[0] // _RUNS_AT_ONCE)):

        def watch(history: History, numbers: np.ndarray = numbers) -> np.ndarray:
            now = history.iterations
            trial.halving_km[numbers, now], trial.sigma_km[numbers, now] = (
                history.halving_km[:, -1],
                history.sigma_km[:, -1],
            )
            trial.samples[now] = history.wanted_km.shape[1]
            for name, rule in STOPPING_RULES.items():
                stops[name][numbers[rule(history) & (stops[name][numbers] < 0)]] = now
            progress.update((numbers[0] + numbers.size * now / experiment.iterations) / shape[0])
            return np.full(history.runs, now == experiment.iterations)

        run_sampler(SyntheticProbe(experiment, numbers), SAMPLERS[sampler], watch, numbers.size, rng, progress)
    return trial


def run_experiment(experiment: Experiment, progress: Progress) -> dict[str, Trial]:
    count = len(SAMPLERS)
    return {
        name: run_trial(experiment, name, progress.part(i / count, (i + 1) / count)) for i, name in enumerate(SAMPLERS)
    }


@dataclass(frozen=True)
class Score:
    sampler: str
    stop: str
    bias_km: float
    rmse_km: float
    #: Medians over the runs.
    sigma_km: float
    samples: float
    #: The share of runs with the true D within ±2σ.
    coverage: float
    #: The share of runs that met the rule before the iterations ran out.
    stopped: float


def scores(experiment: Experiment, trials: dict[str, Trial]) -> list[Score]:
    rows = []
    for name, trial in trials.items():
        for rule, stops in trial.stops.items():
            halving_km, sigma_km, samples = trial.at_stop(rule)
            error = halving_km - experiment.true_km
            with np.errstate(invalid="ignore"):
                figures = (error.mean(), np.sqrt((error**2).mean()), np.median(sigma_km), np.median(samples))
                shares = ((np.abs(error) <= 2 * sigma_km).mean(), (stops >= 0).mean())
            rows.append(Score(name, rule, *map(float, (*figures, *shares))))
    return rows
