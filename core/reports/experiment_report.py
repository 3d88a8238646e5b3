"""The report of chd:compare, with the plots of the thesis's section 5.1."""

from __future__ import annotations

from dataclasses import asdict, astuple

import numpy as np

from ..sampling.experiment import Experiment, Trial, scores
from .figures import BLUE, RED, legend, panels, title
from .page import Report

SCORE_TITLES = (
    "Sampler",
    "Rule",
    "Mean error (km)",
    "RMSE (km)",
    "Median σ (km)",
    "Median samples",
    "Within ±2σ",
    "Met the rule",
)


def experiment_report(experiment: Experiment, trials: dict[str, Trial]) -> Report:
    report, truth = Report("The samplers on synthetic correlations"), experiment.true_km
    report.facts("What was run", asdict(experiment))
    # Early estimates can be infinite, and percentiles need numbers.
    estimates = {name: np.clip(np.nan_to_num(trial.halving_km), 0, 10 * truth) for name, trial in trials.items()}

    report.heading("How the estimates settle")
    figure, all_axes = panels(len(trials), "Iteration", "Estimate (km)", across=4, height=2.3)
    for axes, (name, values) in zip(all_axes, estimates.items()):
        least, tenth, quarter, median, *upper = np.percentile(values, [0, 10, 25, 50, 75, 90, 100], axis=0)
        axes.fill_between(np.arange(median.size), quarter, upper[0], color=BLUE, alpha=0.25, linewidth=0)
        axes.plot(np.transpose([tenth, upper[1]]), ":", color=BLUE, linewidth=1)
        axes.plot(np.transpose([least, upper[2]]), color="black", linewidth=0.6)
        axes.plot(median, color=RED, linewidth=1)
        axes.set_ylim(0.6 * truth, 1.4 * truth)
        title(axes, name)
    report.figure(
        figure,
        "The median, quartiles, 10th and 90th percentiles, and extremes over the runs (the thesis's figure 5.1).",
    )

    figure, (highest, sigma) = panels(2, "Iteration", height=3.6)
    for name, trial in trials.items():
        highest.plot(estimates[name].max(axis=0), linewidth=1, label=name)
        sigma.loglog(
            np.arange(1, trial.samples.size),
            np.median(np.nan_to_num(trial.sigma_km[:, 1:], nan=np.inf), axis=0) + 1e-9,
            linewidth=1,
        )
    for limit_km in (10, 17, 25):
        sigma.axhline(limit_km, color="grey", linestyle="--", linewidth=0.6)
    highest.set_ylim(truth, 1.25 * truth)
    title(highest, "Highest estimate (km)")
    title(sigma, "Median σ (km), with the limits 10, 17 and 25")
    legend(highest)
    report.figure(figure, "The worst run, and how fast σ falls (figures 5.2 to 5.5).")

    report.heading("Stopping rules")
    rules = list(trials["uncertainty"].stops)
    for quantity, label in ((0, "Error at the stop (km)"), (2, "Samples at the stop")):
        figure, all_axes = panels(len(trials), label, across=4, height=2.0)
        for number, (axes, (name, trial)) in enumerate(zip(all_axes, trials.items())):
            values = np.array([trial.at_stop(rule)[quantity] for rule in rules], dtype=float)
            values = np.clip(np.nan_to_num(values) - truth, -truth, truth) if quantity == 0 else values
            for row, (low, quarter, median, upper, high) in enumerate(
                np.percentile(values, [0, 25, 50, 75, 100], axis=1).T
            ):
                axes.plot([low, high], [row, row], color=BLUE, linewidth=0.7)
                axes.plot([quarter, upper], [row, row], color=BLUE, linewidth=5, solid_capstyle="butt")
                axes.plot(median, row, "|", color=RED)
            axes.set(yticks=range(len(rules)), yticklabels=rules if number % 4 == 0 else [""] * len(rules))
            axes.set_xlim((-truth, truth) if quantity == 0 else (0, trial.samples[-1]))
            title(axes, name)
        report.figure(figure, f"{label}: range, quartiles and median (figures 5.6 to 5.8).")

    figure, all_axes = panels(2, "Iteration of the stop", "Error (km)", height=3.0)
    for axes, rule in zip(all_axes, ("std25", "triple25")):
        trial = trials["uncertainty"]
        axes.plot(
            trial.stops[rule] % trial.samples.size,
            np.clip(trial.at_stop(rule)[0] - truth, -truth, truth),
            ".",
            markersize=3,
        )
        axes.set_ylim(-truth, truth)
        title(axes, f"uncertainty, {rule}")
    report.figure(figure, "A limit on σ alone lets a few runs stop at once, far from the truth (figures 5.9 and 5.10).")

    report.heading("Scores")
    report.text("A run that did not meet a rule counts with its last iteration.")
    report.table(SCORE_TITLES, map(astuple, scores(experiment, trials)))
    return report
