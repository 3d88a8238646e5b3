"""The reports of chd:windstats, chd:curtailment, chd:bootstrap and chd:supplymix."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import astuple

import numpy as np

from ..scenarios.bootstrap import Departures, describe
from ..scenarios.statistics import monthly_and_hourly
from ..scenarios.supply_mix import SEASONS, SupplyMix
from ..series.named_series import Series
from .figures import BLUE, COLOURS, RED, legend, panels, title
from .page import Report

_MOST_PLOTTED = 12


def _spread(values: np.ndarray) -> tuple[float, ...]:
    return (
        values.mean(),
        values.std(ddof=1) if values.size > 1 else np.nan,
        *np.percentile(values, [0, 25, 50, 75, 100]),
    )


_SPREAD_TITLES = ("Mean", "Standard deviation", "Least", "25%", "Median", "75%", "Most")


def bootstrap_report(
    series: Series, replicates: np.ndarray, found: Sequence[Departures], record: Mapping[str, str]
) -> Report:
    report = Report("Resampled series")
    for column, (name, own) in enumerate(list(zip(series.names, found))[:_MOST_PLOTTED]):
        report.heading(name)
        original, drawn = (
            describe(values, series.times) for values in (series.values[:, [column]], replicates[:, column])
        )
        report.table(
            ("Over the replicates", *_SPREAD_TITLES, "Original"),
            ((key, *_spread(drawn[key]), original[key][0]) for key in drawn),
        )
        labels = ("Periods a year under", "Periods a year over", "Total underage", "Total overage")
        report.table(
            ("Past the threshold", *_SPREAD_TITLES), ((label, *_spread(v)) for label, v in zip(labels, astuple(own)))
        )
        figure, (course, under, over) = panels(3)
        course.plot(replicates[:72, column, :20], color=BLUE, linewidth=0.5, alpha=0.4)
        course.plot(series.values[:72, column], color="black")
        title(course, "The first steps, and 20 replicates")
        for axes, values, label in zip((under, over), astuple(own), labels):
            axes.hist(values, min(np.unique(values).size, 25), color=BLUE)
            title(axes, label)
        report.figure(
            figure, "A period is under or over if its total differs from the original's by more than the threshold."
        )
    report.facts("What was run", record)
    return report


def supply_lines(mix: SupplyMix) -> list[str]:
    met, curtailed, short = mix.scores[0]
    return [
        f"{mix.weights[0]:g} × wind and {mix.weights[1]:g} × solar meet {met:.1%} of the load, with {curtailed:.1%} of "
        f"their output curtailed and {short:.0f} days short."
    ]


def supply_report(mix: SupplyMix, record: Mapping[str, str]) -> Report:
    report = Report("Supply mix")
    report.lines(supply_lines(mix))
    header, rows = ["Season"], [list[object]([season]) for season in SEASONS]
    figure, (course, *spreads) = panels(4 if len(mix.replicates) else 1, across=2)
    for number, (label, factor) in enumerate((("Load met (%)", 100), ("Curtailed (%)", 100), ("Days short", 1))):
        header += [label, *["5 to 95% of replicates"] * bool(spreads)]
        for season, row in enumerate(rows):
            row.append(factor * mix.scores[season, number])
            if spreads:
                low, high = np.percentile(factor * mix.replicates[:, season, number], [5, 95])
                row.append(f"{low:.4g} to {high:.4g}" if np.isfinite(low) else "")
        if spreads:
            values = factor * mix.replicates[:, 0, number]
            spreads[number].hist(values, min(np.unique(values).size, 20), color=BLUE)
            spreads[number].axvline(factor * mix.scores[0, number], color=RED)
            title(spreads[number], label)
    report.table(header, rows)
    load, wind, solar, baseload = (monthly_and_hourly(column, mix.flows.times)[0] for column in mix.flows.values.T[:4])
    course.stackplot(
        np.arange(1, 13),
        baseload,
        wind,
        solar,
        colors=(COLOURS[7], BLUE, COLOURS[4]),
        labels=("baseload", "wind", "solar"),
    )
    course.plot(np.arange(1, 13), load, color="black", label="load")
    title(course, "Mean by month")
    legend(course)
    report.figure(figure, "The red lines are the record itself, and the bars its bootstrap replicates.")
    report.facts("What was run", record)
    return report
