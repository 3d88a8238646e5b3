"""The report of chd:compare, with plots like those of Majid 2023, section 5.1."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from ..sampling.experiment import Experiment, Trial
from ..sampling.loop import Runs
from ..sampling.scores import scores
from .figures import BLUE, RED, legend, panels, title
from .page import Report

#: The columns of the table of scores: each one's field of ``Score``, and its title.
_SCORE_TITLES = {
    "sampler": "Sampler",
    "stop": "Rule",
    "bias_km": "Mean error (km)",
    "rmse_km": "RMSE (km)",
    "sigma_km": "Median σ (km)",
    "samples": "Median samples",
    "coverage": "Within ±2σ",
    "stopped": "Met the rule",
}
#: The eight samplers fill two rows of panels.
_PANELS_ACROSS = 4
#: The limits that the stopping rules put on σ.
_SIGMA_LIMITS_KM = (10, 17, 25)
#: Added to σ, since without noise it is zero, which a logarithmic axis cannot show.
_LEAST_SIGMA_KM = 1e-9
#: Estimates are capped at this multiple of the true CHD, which is far off every plot.
_CAP_TIMES_TRUTH = 10


def experiment_report(experiment: Experiment, trials: Mapping[str, Trial]) -> Report:
    """The page for these trials, which are keyed by sampler."""
    report = Report("The samplers on synthetic correlations")
    report.facts("What was run", asdict(experiment))

    report.heading("How the estimates settle")
    _add_spread_of_estimates(report, trials, experiment.true_km)
    _add_worst_run_and_sigma(report, trials, experiment.true_km)

    report.heading("Stopping rules")
    _add_errors_at_stop(report, trials, experiment.true_km)
    _add_samples_at_stop(report, trials)
    _add_early_stops(report, trials["uncertainty"], experiment.true_km)

    report.heading("Scores")
    report.text("A run that did not meet a rule counts with its last iteration.")
    rows = [[getattr(score, name) for name in _SCORE_TITLES] for score in scores(experiment, trials)]
    report.table(list(_SCORE_TITLES.values()), rows)
    return report


def _finite_estimates_km(trial: Trial, true_km: float) -> np.ndarray:
    """[run, iteration]. Early estimates can be infinite, and percentiles need numbers."""
    return np.clip(np.nan_to_num(trial.halving_km), 0, _CAP_TIMES_TRUTH * true_km)


def _add_spread_of_estimates(report: Report, trials: Mapping[str, Trial], true_km: float) -> None:
    """A panel for each sampler, with percentiles of the estimate against the iteration."""
    figure, all_axes = panels(len(trials), "Iteration", "Estimate (km)", across=_PANELS_ACROSS, height=2.3)
    for axes, (sampler, trial) in zip(all_axes, trials.items()):
        percentile = _percentiles_over_runs(_finite_estimates_km(trial, true_km))
        iterations = np.arange(trial.last_iteration + 1)
        axes.fill_between(iterations, percentile[25], percentile[75], color=BLUE, alpha=0.25, linewidth=0)
        for rank in (10, 90):
            axes.plot(percentile[rank], ":", color=BLUE, linewidth=1)
        for rank in (0, 100):
            axes.plot(percentile[rank], color="black", linewidth=0.6)
        axes.plot(percentile[50], color=RED, linewidth=1)
        axes.set_ylim(0.6 * true_km, 1.4 * true_km)
        title(axes, sampler)
    report.figure(
        figure,
        "The median, quartiles, 10th and 90th percentiles, and extremes over the runs (the thesis's figure 5.1).",
    )


def _percentiles_over_runs(values: np.ndarray) -> dict[int, np.ndarray]:
    """Percentiles along the first axis, keyed by their rank: 0 is the least, 50 the median and 100 the greatest."""
    ranks = (0, 10, 25, 50, 75, 90, 100)
    return dict(zip(ranks, np.percentile(values, ranks, axis=0)))


def _add_worst_run_and_sigma(report: Report, trials: Mapping[str, Trial], true_km: float) -> None:
    """Two panels with a line for each sampler: the highest estimate of any run, and the median σ."""
    figure, (highest_axes, sigma_axes) = panels(2, "Iteration", height=3.6)
    for sampler, trial in trials.items():
        highest_axes.plot(_finite_estimates_km(trial, true_km).max(axis=0), linewidth=1, label=sampler)
        # A logarithmic axis has no place for iteration 0.
        iterations = np.arange(1, trial.last_iteration + 1)
        sigma_km = np.nan_to_num(trial.sigma_km[:, 1:], nan=np.inf)
        sigma_axes.loglog(iterations, np.median(sigma_km, axis=0) + _LEAST_SIGMA_KM, linewidth=1)
    for limit_km in _SIGMA_LIMITS_KM:
        sigma_axes.axhline(limit_km, color="grey", linestyle="--", linewidth=0.6)
    highest_axes.set_ylim(true_km, 1.25 * true_km)
    title(highest_axes, "Highest estimate (km)")
    title(sigma_axes, "Median σ (km), with the limits 10, 17 and 25")
    legend(highest_axes)
    report.figure(figure, "The worst run, and how fast σ falls (figures 5.2 to 5.5).")


def _add_errors_at_stop(report: Report, trials: Mapping[str, Trial], true_km: float) -> None:
    def error_km(runs: Runs) -> np.ndarray:
        return np.clip(np.nan_to_num(runs.halving_km) - true_km, -true_km, true_km)

    figure, all_axes = _boxes_by_rule(trials, "Error at the stop (km)", error_km)
    for axes in all_axes:
        axes.set_xlim(-true_km, true_km)
    report.figure(figure, "Error at the stop (km): range, quartiles and median (figures 5.6 and 5.8).")


def _add_samples_at_stop(report: Report, trials: Mapping[str, Trial]) -> None:
    figure, all_axes = _boxes_by_rule(trials, "Samples at the stop", lambda runs: runs.samples)
    for axes, trial in zip(all_axes, trials.values()):
        axes.set_xlim(0, trial.samples[-1])
    report.figure(figure, "Samples at the stop: range, quartiles and median (figure 5.7).")


def _boxes_by_rule(
    trials: Mapping[str, Trial], label: str, quantity: Callable[[Runs], np.ndarray]
) -> tuple[Any, list[Any]]:
    """A figure and its axes: a panel for each sampler, with a box plot of the quantity for each stopping rule."""
    figure, all_axes = panels(len(trials), label, across=_PANELS_ACROSS, height=2.0)
    for panel, (sampler, trial) in enumerate(trials.items()):
        axes = all_axes[panel]
        rules = list(trial.first_met)
        for row, rule in enumerate(rules):
            _draw_box(axes, row, quantity(trial.at_stop(rule)))
        is_leftmost = panel % _PANELS_ACROSS == 0
        axes.set(yticks=range(len(rules)), yticklabels=rules if is_leftmost else [""] * len(rules))
        title(axes, sampler)
    return figure, all_axes


def _draw_box(axes: Any, row: int, values: np.ndarray) -> None:
    """A thin line over the range, a thick one between the quartiles, and a mark at the median."""
    percentile = _percentiles_over_runs(values)
    axes.plot([percentile[0], percentile[100]], [row, row], color=BLUE, linewidth=0.7)
    axes.plot([percentile[25], percentile[75]], [row, row], color=BLUE, linewidth=5, solid_capstyle="butt")
    axes.plot(percentile[50], row, "|", color=RED)


def _add_early_stops(report: Report, uncertainty_trial: Trial, true_km: float) -> None:
    """Each run's error against the iteration at which it stopped, for a limit on σ alone and for the combined rule."""
    rules = ("std25", "triple25")
    figure, all_axes = panels(len(rules), "Iteration of the stop", "Error (km)", height=3.0)
    for axes, rule in zip(all_axes, rules):
        error_km = np.clip(uncertainty_trial.at_stop(rule).halving_km - true_km, -true_km, true_km)
        axes.plot(uncertainty_trial.stop_iterations(rule), error_km, ".", markersize=3)
        axes.set_ylim(-true_km, true_km)
        title(axes, f"uncertainty, {rule}")
    report.figure(figure, "A limit on σ alone lets a few runs stop at once, far from the truth (figures 5.9 and 5.10).")
