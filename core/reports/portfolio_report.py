"""The report of chd:portfolio."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..siting.portfolio import Portfolio
from ..siting.portfolio_trials import Strategy, Trial, Trials
from .figures import BLUE, GREY, RED, legend, panels
from .page import Report, shown


@dataclass(frozen=True)
class _Look:
    colour: str
    marker: str
    #: Higher is drawn on top.
    zorder: int


_LOOKS = {
    Strategy.STEADIEST: _Look(colour=BLUE, marker="o", zorder=3),
    Strategy.BEST_MEAN: _Look(colour=RED, marker="o", zorder=3),
    Strategy.RANDOM: _Look(colour=GREY, marker=".", zorder=2),
}
_MEDIAN = 50
#: The rows that sum up a strategy with many trials.
_PERCENTILES = {"10th percentile": 10, "median": _MEDIAN, "90th percentile": 90}


def portfolio_report(portfolio: Portfolio, names: Sequence[str], record: Mapping[str, str]) -> Report:
    """``names`` are those of the chosen sites, and ``record`` says what was run."""
    report = Report("Sites that balance each other")
    report.text("Chosen on the whole record. The CV is the standard deviation of equal-share output over its mean.")
    columns = {
        "Site": names,
        "Mean": portfolio.means,
        "Own CV": portfolio.own_cv,
        "CV with those above": portfolio.cv,
        "Change": portfolio.cv_change,
    }
    report.table(list(columns), zip(*columns.values()))
    if portfolio.trials:
        _add_trials(report, portfolio.trials)
    report.facts("What was run", record)
    return report


def _add_trials(report: Report, trials: Trials) -> None:
    report.heading("On a held-out period")
    report.text(
        "Each choice here was made without the end of the record, and is tested on it. "
        f"Output counts as low under {shown(trials.low_output)}."
    )
    rows = _trial_rows(trials)
    report.table(list(rows[0]), [list(row.values()) for row in rows])
    figure, (left, right) = panels(2, height=3.4)
    _draw_cv_against_mean(left, trials)
    _draw_duration_curves(right, trials)
    report.figure(figure, "Steadier choices lie lower in the left panel, and run flatter in the right one.")


def _trial_rows(trials: Trials) -> list[dict[str, object]]:
    """One row for a strategy with a single trial, and three percentiles for one with many."""
    rows = []
    for strategy, own_trials in trials.by_strategy.items():
        if len(own_trials) == 1:
            rows.append(_percentile_row(strategy.value, own_trials, _MEDIAN))
            continue
        for label, percentile in _PERCENTILES.items():
            rows.append(_percentile_row(f"{strategy.value}, {label}", own_trials, percentile))
    return rows


def _percentile_row(label: str, trials: list[Trial], percentile: int) -> dict[str, object]:
    """Each measure's own percentile, so a row need not describe any one trial."""
    measures = [trial.steadiness for trial in trials]
    return {
        "Choice": label,
        "Mean": np.percentile([measure.mean for measure in measures], percentile),
        "CV": np.percentile([measure.cv for measure in measures], percentile),
        "Hours of low output": np.percentile([measure.low_hours for measure in measures], percentile),
        "Longest lull (hours)": np.percentile([measure.lull_hours for measure in measures], percentile),
    }


def _draw_cv_against_mean(axes: Any, trials: Trials) -> None:
    for strategy, own_trials in trials.by_strategy.items():
        look = _LOOKS[strategy]
        means = [trial.steadiness.mean for trial in own_trials]
        cvs = [trial.steadiness.cv for trial in own_trials]
        axes.plot(means, cvs, look.marker, color=look.colour, label=strategy.value, zorder=look.zorder)
    axes.set(xlabel="Mean output", ylabel="CV")
    legend(axes)


def _draw_duration_curves(axes: Any, trials: Trials) -> None:
    """For each strategy's first trial, the output that is reached for each share of the time."""
    for strategy, own_trials in trials.by_strategy.items():
        output = own_trials[0].output
        highest_first = np.sort(output[~np.isnan(output)])[::-1]
        percent_of_time = np.linspace(0, 100, highest_first.size)
        axes.plot(percent_of_time, highest_first, color=_LOOKS[strategy].colour)
    axes.axhline(trials.low_output, color="black", linewidth=0.5)
    axes.set(xlabel="Share of the time (%)", ylabel="Output at least")
