"""How well each sampler did in the experiment, under each stopping rule.

The thesis shows this in histograms (Majid 2023, section 5.1.4); the figures that sum them up are ours.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from .experiment import Experiment, Trial


@dataclass(frozen=True)
class Score:
    """One sampler under one rule, over all its runs. A run's error is e = (its D at the stop) - (the true D)."""

    sampler: str
    stop: str
    #: mean(e)
    bias_km: float
    #: sqrt(mean(e²))
    rmse_km: float
    #: The median σ at the stop.
    sigma_km: float
    #: The median number of samples at the stop.
    samples: float
    #: The share of runs with |e| ≤ 2σ. An honest σ gives about 0.95.
    coverage: float
    #: The share of runs that met the rule before the iterations ran out.
    stopped: float


def scores(experiment: Experiment, trials: Mapping[str, Trial]) -> list[Score]:
    """One score for each sampler and rule, sampler by sampler."""
    return [
        _score(sampler, rule, trial, experiment.true_km)
        for sampler, trial in trials.items()
        for rule in trial.first_met
    ]


def _score(sampler: str, rule: str, trial: Trial, true_km: float) -> Score:
    runs = trial.at_stop(rule)
    error_km = runs.halving_km - true_km
    with np.errstate(invalid="ignore"):  # a run can end on an infinite D, which has no σ
        return Score(
            sampler=sampler,
            stop=rule,
            bias_km=float(error_km.mean()),
            rmse_km=float(np.sqrt((error_km**2).mean())),
            sigma_km=float(np.median(runs.sigma_km)),
            samples=float(np.median(runs.samples)),
            coverage=float((np.abs(error_km) <= 2 * runs.sigma_km).mean()),
            stopped=float(runs.converged.mean()),
        )
