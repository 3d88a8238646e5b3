"""The report of chd:windstats."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import astuple
from typing import Any

import numpy as np

from ..scenarios.statistics import WindStatistics, monthly_and_hourly, wind_rose
from ..scenarios.weibull import Weibull
from ..series.named_series import Series
from .figures import BLUE, RED, panels, title
from .page import Report
from .scenario_reports import _MOST_PLOTTED

STATISTIC_TITLES = (
    "Series", "Values", "Missing", "Calms", "Weibull shape", "Weibull scale", "Mean", "Standard deviation",
    "Skewness", "Autocorrelation at one step", "Decay per hour",
)  # fmt: skip
_ROSE_COLOURS = ("#c6e2ee", "#7fbfd6", "#3b8fb5", "#14506b", "#d55e00")


def windstats_report(
    series: Series, rows: Sequence[WindStatistics], directions: Series | None, record: Mapping[str, str]
) -> Report:
    report = Report("Wind statistics")
    report.table(STATISTIC_TITLES, map(astuple, rows))
    fitted = [(column, row) for column, row in enumerate(rows) if np.isfinite(row.shape)]
    if len(fitted) > _MOST_PLOTTED:
        report.text(f"The first {_MOST_PLOTTED} series are plotted.")
    for column, row in fitted[:_MOST_PLOTTED]:
        report.heading(row.series)
        speeds = series.values[:, column]
        figure, (histogram, months, hours, *rose) = panels(4 if directions else 3, across=2 if directions else 3)
        blowing = speeds[speeds > 0]
        # Bins are a whole number of the record's own resolution wide, or they would alternate in height.
        grain = np.median(np.diff(np.unique(blowing)))
        width = grain * np.ceil(blowing.max() / 40 / grain)
        histogram.hist(
            blowing, np.arange(grain / 2, blowing.max() + 2 * width, width), density=True, color=BLUE, alpha=0.5
        )
        axis = np.linspace(width / 2, blowing.max(), 200)
        histogram.plot(axis, Weibull(row.shape, row.scale).density(axis), color=RED)
        title(histogram, f"Speed{f' ({series.units})' * bool(series.units)} without calms, and the fit")
        for axes, means, first, name in zip(
            (months, hours), monthly_and_hourly(speeds, series.times), (1, 0), ("month", "hour (UTC)")
        ):
            axes.plot(first + np.arange(means.size), means if series.times.is_known else means * np.nan, ".-")
            axes.set_xticks(np.arange(first, first + means.size, means.size // 6))
            title(axes, f"Mean by {name}")
        if directions:
            rose[0].remove()
            _plot_rose(
                figure.add_subplot(2, 2, 4, projection="polar"),
                speeds,
                directions.values[:, column % len(directions.names)],
            )
        report.figure(
            figure,
            f"Weibull shape {row.shape:.3f} and scale {row.scale:.4g}."
            + " The rose shows where the wind comes from." * bool(directions),
        )
    report.facts("What was run", record)
    return report


def _plot_rose(axes: Any, speeds: np.ndarray, directions: np.ndarray) -> None:
    shares, limits = wind_rose(speeds, directions)
    angles, names = np.linspace(0, 2 * np.pi, shares.shape[1], endpoint=False), [f"< {limit:g}" for limit in limits]
    for share, below, name, colour in zip(
        shares, np.cumsum(shares, axis=0) - shares, [*names, f"≥ {limits[-1]:g}"], _ROSE_COLOURS
    ):
        axes.bar(angles, 100 * share, 0.9 * angles[1], 100 * below, color=colour, label=name)
    axes.set(theta_zero_location="N", theta_direction=-1, xticks=np.arange(4) * np.pi / 2, xticklabels=list("NESW"))
    axes.yaxis.set_major_formatter("{x:g}%")
    axes.tick_params(labelsize=7)
    axes.legend(fontsize=7, loc="center left", bbox_to_anchor=(1.15, 0.5), frameon=False)
