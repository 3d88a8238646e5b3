"""The report of chd:portfolio."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import astuple

import numpy as np

from ..siting.portfolio import Portfolio
from .figures import BLUE, GREY, RED, legend, panels
from .page import Report, shown


def portfolio_report(portfolio: Portfolio, names: Sequence[str], record: Mapping[str, str]) -> Report:
    report = Report("Sites that balance each other")
    report.text("Chosen on the whole record. The CV is the standard deviation of equal-share output over its mean.")
    columns = (names, portfolio.means, portfolio.own_cv, portfolio.cv, portfolio.cv_change)
    report.table(("Site", "Mean", "Own CV", "CV with those above", "Change"), zip(*columns))

    if portfolio.trials:
        _add_trials(report, portfolio)
    report.facts("What was run", record)
    return report


def _add_trials(report: Report, portfolio: Portfolio) -> None:
    report.heading("On a held-out period")
    report.text(
        "Each choice here was made without the end of the record, and is tested on it. Low is under "
        f"{shown(portfolio.low_output)}."
    )
    rows = []
    for name, trials in portfolio.trials.items():
        figures = np.array([astuple(trial) for trial in trials])
        shares = {"": 50} if len(trials) == 1 else {", 10th percentile": 10, ", median": 50, ", 90th percentile": 90}
        rows += [(name + label, *np.percentile(figures, share, axis=0)) for label, share in shares.items()]
    report.table(("Choice", "Mean", "CV", "Hours of low output", "Longest lull (hours)"), rows)
    figure, (scatter, duration) = panels(2, height=3.4)
    for (name, trials), colour in zip(portfolio.trials.items(), (BLUE, RED, GREY)):
        is_random, output = name == "random", np.sort(portfolio.held_output[name])
        scatter.plot(
            [t.mean for t in trials],
            [t.cv for t in trials],
            "." if is_random else "o",
            color=colour,
            label=name,
            zorder=3 - is_random,
        )
        output = output[~np.isnan(output)][::-1]
        duration.plot(np.linspace(0, 100, output.size), output, color=colour)
    duration.axhline(portfolio.low_output, color="black", linewidth=0.5)
    scatter.set(xlabel="Mean output", ylabel="CV")
    duration.set(xlabel="Share of the time (%)", ylabel="Output at least")
    legend(scatter)
    report.figure(figure, "Steadier choices lie lower on the left, and run flatter on the right.")
