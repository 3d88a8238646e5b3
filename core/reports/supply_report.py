"""The report of chd:supplymix: the weights, their scores by season, and how far replicates move those."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Callable

import numpy as np

from ..scenarios.calendar_means import MONTHS_IN_YEAR, mean_by_month
from ..scenarios.supply_mix import SEASONS, WHOLE_RECORD, Flows, Scores, SupplyMix
from .figures import BLUE, GREY, ORANGE, RED, legend, panels, title
from .page import Report
from .scenario_parts import add_table, plot_histogram

_MOST_BARS = 20


@dataclass(frozen=True)
class _Measure:
    """A score as the report shows it."""

    title: str
    value: Callable[[Scores], float]

    def over_replicates(self, mix: SupplyMix, season: str) -> np.ndarray:
        return np.array([self.value(scores[season]) for scores in mix.replicate_scores])


_MEASURES = (
    _Measure(title="Load met (%)", value=lambda scores: 100 * scores.share_met),
    _Measure(title="Curtailed (%)", value=lambda scores: 100 * scores.share_curtailed),
    _Measure(title="Days short", value=lambda scores: scores.days_short),
)


def supply_summary(mix: SupplyMix) -> str:
    """The result in one sentence, for the log and the report."""
    scores = mix.scores[WHOLE_RECORD]
    return (
        f"{mix.weights.wind:g} × wind and {mix.weights.solar:g} × solar meet {scores.share_met:.1%} of the load, with "
        f"{scores.share_curtailed:.1%} of their output curtailed and {scores.days_short:.0f} days short."
    )


def supply_report(mix: SupplyMix, record: Mapping[str, str]) -> Report:
    """``record`` says what was run."""
    report = Report("Supply mix")
    report.text(supply_summary(mix))
    add_table(report, [_season_row(mix, season) for season in SEASONS])
    if mix.replicate_scores:
        figure, (month_axes, *measure_axes) = panels(1 + len(_MEASURES), across=2)
        for axes, measure in zip(measure_axes, _MEASURES):
            _plot_spread(axes, mix, measure)
        description = "The red lines are the record itself, and the bars its bootstrap replicates."
    else:
        figure, (month_axes,) = panels(1)
        description = "The scaled supply, before curtailment, and the load."
    _plot_months(month_axes, mix.flows)
    report.figure(figure, description)
    report.facts("What was run", record)
    return report


def _season_row(mix: SupplyMix, season: str) -> dict[str, object]:
    row: dict[str, object] = {"Season": season}
    for measure in _MEASURES:
        row[measure.title] = measure.value(mix.scores[season])
        if mix.replicate_scores:
            low, high = np.percentile(measure.over_replicates(mix, season), [5, 95])
            row[f"{measure.title}, 5 to 95% of replicates"] = f"{low:.4g} to {high:.4g}" if np.isfinite(low) else ""
    return row


def _plot_spread(axes: Any, mix: SupplyMix, measure: _Measure) -> None:
    plot_histogram(axes, measure.over_replicates(mix, WHOLE_RECORD), _MOST_BARS)
    axes.axvline(measure.value(mix.scores[WHOLE_RECORD]), color=RED)
    title(axes, measure.title)


def _plot_months(axes: Any, flows: Flows) -> None:
    """The sources' monthly means, stacked, under a line for the load."""
    months = np.arange(1, MONTHS_IN_YEAR + 1)
    baseload_top = mean_by_month(flows.baseload, flows.times)
    wind_top = baseload_top + mean_by_month(flows.wind, flows.times)
    solar_top = wind_top + mean_by_month(flows.solar, flows.times)
    axes.fill_between(months, 0, baseload_top, facecolor=GREY, label="baseload")
    axes.fill_between(months, baseload_top, wind_top, facecolor=BLUE, label="wind")
    axes.fill_between(months, wind_top, solar_top, facecolor=ORANGE, label="solar")
    axes.plot(months, mean_by_month(flows.load, flows.times), color="black", label="load")
    axes.set_ylim(bottom=0)
    title(axes, "Mean by month")
    legend(axes)
