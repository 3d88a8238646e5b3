"""The report of chd:bootstrap: for each series, how its replicates compare with it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..scenarios.bootstrap import Replicates
from ..scenarios.replicate_statistics import Departures, describe
from ..series.times import Times
from .figures import BLUE, panels, title
from .page import Report
from .scenario_parts import add_table, first_to_plot, plot_histogram

#: Three days of hourly data, and few enough lines to tell apart.
_STEPS_PLOTTED = 72
_REPLICATES_PLOTTED = 20
_MOST_BARS = 25


def bootstrap_report(replicates: Replicates, departures: Sequence[Departures], record: Mapping[str, str]) -> Report:
    """``departures`` has an entry for each series, and ``record`` says what was run."""
    report = Report("Resampled series")
    series = replicates.original
    for column, name in enumerate(first_to_plot(report, series.names)):
        original = series.values[:, column]
        drawn = replicates.values[:, column]
        report.heading(name)
        add_table(report, _statistics_rows(original, drawn, series.times))
        add_table(report, _departure_rows(departures[column]))
        report.figure(
            _figure(original, drawn, departures[column]),
            "A period is under or over if its total differs from the original's by more than the threshold.",
        )
    report.facts("What was run", record)
    return report


def _statistics_rows(original: np.ndarray, drawn: np.ndarray, times: Times) -> list[dict[str, object]]:
    """Each statistic's spread over the replicates [step, replicate], beside its value for the original [step]."""
    of_original = describe(original[:, None], times)
    return [
        {"Over the replicates": statistic, **_spread(values), "Original": of_original[statistic].item()}
        for statistic, values in describe(drawn, times).items()
    ]


def _departure_rows(departures: Departures) -> list[dict[str, object]]:
    measures = {
        "Periods a year under": departures.under_per_year,
        "Periods a year over": departures.over_per_year,
        "Total underage": departures.underage,
        "Total overage": departures.overage,
    }
    return [{"Past the threshold": measure, **_spread(values)} for measure, values in measures.items()]


def _spread(values: np.ndarray) -> dict[str, float]:
    """A summary of one number for each replicate, by column title."""
    least, first_quartile, median, third_quartile, most = np.percentile(values, [0, 25, 50, 75, 100])
    return {
        "Mean": values.mean(),
        "Standard deviation": values.std(ddof=1) if values.size > 1 else np.nan,
        "Least": least,
        "25%": first_quartile,
        "Median": median,
        "75%": third_quartile,
        "Most": most,
    }


def _figure(original: np.ndarray, drawn: np.ndarray, departures: Departures) -> Any:
    figure, (course_axes, under_axes, over_axes) = panels(3)
    course_axes.plot(drawn[:_STEPS_PLOTTED, :_REPLICATES_PLOTTED], color=BLUE, linewidth=0.5, alpha=0.4)
    course_axes.plot(original[:_STEPS_PLOTTED], color="black")
    title(course_axes, f"The first steps, and up to {_REPLICATES_PLOTTED} replicates")
    plot_histogram(under_axes, departures.under_per_year, _MOST_BARS)
    title(under_axes, "Periods a year under")
    plot_histogram(over_axes, departures.over_per_year, _MOST_BARS)
    title(over_axes, "Periods a year over")
    return figure
