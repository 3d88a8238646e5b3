"""The thesis's experiment: many runs of every sampler on synthetic correlations (Majid 2023, section 4.3.2).

The thesis makes further runs to test the stopping rules. But a rule has no say in where a run samples, so we take each
run to the last iteration once, and note where each rule would have stopped it.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..errors import ChdError, require_whole
from ..progress import Progress
from .loop import MOST_ITERATIONS, History, Runs, run_sampler
from .samplers import SAMPLERS
from .stopping import STOPPING_RULES
from .synthetic_probe import SyntheticProbe

#: Runs advance together in groups of at most this size, which bounds the memory for their histories and visits.
_RUNS_AT_ONCE = 300
#: Every estimate is kept. With the most iterations, this many runs of the eight samplers take 1.3 GB.
_MOST_RUNS = 10_000
#: Stands for the iteration at which a run met a rule, if it has not.
_NEVER = -1


@dataclass(frozen=True)
class Experiment:
    """The experiment's settings. Each field is the Processing parameter of the same name."""

    #: The D of the synthetic correlations.
    true_km: float = 400.0
    #: The standard deviation of the noise that is added to each.
    noise: float = 0.15
    #: For each sampler.
    runs: int = 300
    #: Of each run.
    iterations: int = 300
    seed: int = 1

    def __post_init__(self) -> None:
        require_whole("RUNS", self.runs, 2)
        require_whole("ITERATIONS", self.iterations, 1)
        require_whole("SEED", self.seed, 0)
        # Written with "not", so that NaN is refused too.
        if not self.true_km > 0:
            raise ChdError(f"The experiment needs `TRUE_KM` above 0, not {self.true_km:g}.")
        if not self.noise >= 0:
            raise ChdError(f"The experiment needs `NOISE` of at least 0, not {self.noise:g}.")
        if self.iterations > MOST_ITERATIONS:
            raise ChdError(
                f"The experiment needs `ITERATIONS` of at most {MOST_ITERATIONS:,}, not {self.iterations:,}."
            )
        if self.runs > _MOST_RUNS:
            raise ChdError(f"The experiment needs `RUNS` of at most {_MOST_RUNS:,}, not {self.runs:,}.")

    def probe(self, run_numbers: np.ndarray) -> SyntheticProbe:
        """The correlations that these runs meet, whichever sampler they use."""
        return SyntheticProbe(run_numbers, true_km=self.true_km, noise=self.noise, seed=self.seed)


@dataclass(frozen=True)
class Trial:
    """One sampler's runs, all taken to the last iteration. Iteration 0 is the opening."""

    #: [run, iteration]
    halving_km: np.ndarray
    #: [run, iteration]
    sigma_km: np.ndarray
    #: [iteration]: how many samples each run has by then.
    samples: np.ndarray
    #: For each stopping rule, [run]: the iteration at which the run first met it, or ``_NEVER``.
    first_met: dict[str, np.ndarray]

    @classmethod
    def blank(cls, runs: int, iterations: int) -> Trial:
        """With room for the opening and this many iterations."""
        return cls(
            halving_km=np.empty((runs, iterations + 1)),
            sigma_km=np.empty((runs, iterations + 1)),
            samples=np.empty(iterations + 1, dtype=int),
            first_met={rule: np.full(runs, _NEVER) for rule in STOPPING_RULES},
        )

    @property
    def last_iteration(self) -> int:
        return self.samples.size - 1

    def record(self, run_numbers: np.ndarray, history: History) -> None:
        """Note the latest iteration of these runs, and the rules that it is the first to meet."""
        iteration = history.iterations
        self.halving_km[run_numbers, iteration] = history.halving_km[:, -1]
        self.sigma_km[run_numbers, iteration] = history.sigma_km[:, -1]
        self.samples[iteration] = history.samples
        for name, rule in STOPPING_RULES.items():
            first_met = self.first_met[name]
            is_first_time = rule(history) & (first_met[run_numbers] == _NEVER)
            first_met[run_numbers[is_first_time]] = iteration

    def stop_iterations(self, rule: str) -> np.ndarray:
        """[run]: where this rule would have ended each run. One that never met it goes to the last iteration."""
        first_met = self.first_met[rule]
        return np.where(first_met == _NEVER, self.last_iteration, first_met)

    def at_stop(self, rule: str) -> Runs:
        """How the runs would have ended under this rule."""
        stops = self.stop_iterations(rule)
        runs = np.arange(stops.size)
        return Runs(
            halving_km=self.halving_km[runs, stops],
            sigma_km=self.sigma_km[runs, stops],
            samples=self.samples[stops],
            converged=self.first_met[rule] != _NEVER,
        )


def run_experiment(experiment: Experiment, progress: Progress) -> dict[str, Trial]:
    """The trial of each sampler, by its short name."""
    trials = {}
    for done, sampler in enumerate(SAMPLERS):
        stage = progress.part(done / len(SAMPLERS), (done + 1) / len(SAMPLERS))
        trials[sampler] = run_trial(experiment, sampler, stage)
    return trials


def run_trial(experiment: Experiment, sampler: str, progress: Progress) -> Trial:
    """All the runs of the sampler with this short name."""
    runs = int(experiment.runs)
    trial = Trial.blank(runs, int(experiment.iterations))
    rng = np.random.default_rng(int(experiment.seed))
    for run_numbers in np.array_split(np.arange(runs), math.ceil(runs / _RUNS_AT_ONCE)):
        stage = progress.part(run_numbers[0] / runs, (run_numbers[-1] + 1) / runs)
        recorder = _Recorder(trial, run_numbers, stage)
        run_sampler(experiment.probe(run_numbers), SAMPLERS[sampler], recorder, run_numbers.size, rng, stage)
    return trial


@dataclass(frozen=True)
class _Recorder:
    """Takes the place of the stopping rule: it writes each iteration into the trial, and stops only at the last."""

    trial: Trial
    run_numbers: np.ndarray
    progress: Progress

    def __call__(self, history: History) -> np.ndarray:
        self.trial.record(self.run_numbers, history)
        self.progress.update(history.iterations / self.trial.last_iteration)
        return np.full(history.runs, history.iterations == self.trial.last_iteration)
