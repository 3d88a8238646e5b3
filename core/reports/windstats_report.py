"""The report of chd:windstats: a table of statistics, and for each series its distribution, cycles and rose."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..scenarios.calendar_means import HOURS_IN_DAY, MONTHS_IN_YEAR, mean_by_hour, mean_by_month
from ..scenarios.statistics import WindRose, WindStatistics, wind_rose
from ..scenarios.weibull import Weibull
from ..series.named_series import Series
from ..series.times import Times
from .figures import BLUE, RED, panels, title
from .page import Report
from .scenario_parts import add_table, first_to_plot

#: The title of each field of ``WindStatistics``, in the order of the output layer's fields.
STATISTIC_TITLES = {
    "series": "Series",
    "steps": "Values",
    "missing": "Missing",
    "calms": "Calms",
    "shape": "Weibull shape",
    "scale": "Weibull scale",
    "mean": "Mean",
    "std_dev": "Standard deviation",
    "skewness": "Skewness",
    "autocorr": "Autocorrelation at one step",
    "decay": "Decay per hour",
}
#: For the classes of speed: ever darker blues, and red for the strongest winds.
_ROSE_COLOURS = ("#c6e2ee", "#7fbfd6", "#3b8fb5", "#14506b", "#d55e00")
#: Of its sector, which leaves a gap between neighbours.
_PETAL_WIDTH_SHARE = 0.9
_COMPASS_DEG = {"N": 0, "E": 90, "S": 180, "W": 270}
_MOST_BARS = 40
_POINTS_ON_CURVE = 200
_TICKS_ON_CYCLE = 6


def windstats_report(
    series: Series, rows: Sequence[WindStatistics], directions: Series | None, record: Mapping[str, str]
) -> Report:
    """``directions`` has a column for each series, or one for them all. ``record`` says what was run."""
    report = Report("Wind statistics")
    add_table(report, [_titled(row) for row in rows])
    fitted_columns = [column for column, row in enumerate(rows) if np.isfinite(row.shape)]
    for column in first_to_plot(report, fitted_columns):
        row = rows[column]
        speeds = series.values[:, column]
        description = f"Weibull shape {row.shape:.3f} and scale {row.scale:.4g}."
        rose = None
        if directions is not None:
            rose = wind_rose(speeds, _directions_of(column, directions))
            description += " The rose shows where the wind comes from."
        report.heading(row.series)
        report.figure(_figure(speeds, series, Weibull(shape=row.shape, scale=row.scale), rose), description)
    report.facts("What was run", record)
    return report


def _titled(row: WindStatistics) -> dict[str, object]:
    return {column_title: getattr(row, field) for field, column_title in STATISTIC_TITLES.items()}


def _directions_of(column: int, directions: Series) -> np.ndarray:
    is_shared = len(directions.names) == 1
    return directions.values[:, 0 if is_shared else column]


def _figure(speeds: np.ndarray, series: Series, weibull: Weibull, rose: WindRose | None) -> Any:
    """The figure of the speeds [step] in one column of ``series``."""
    if rose is None:
        figure, (histogram_axes, month_axes, hour_axes) = panels(3)
    else:
        figure, (histogram_axes, month_axes, hour_axes, placeholder) = panels(4, across=2)
        placeholder.remove()  # a rose needs polar axes
        _plot_rose(figure.add_subplot(2, 2, 4, projection="polar"), rose)
    _plot_distribution(histogram_axes, speeds[speeds > 0], weibull, series.units)
    times = series.times
    _plot_cycle(month_axes, np.arange(1, MONTHS_IN_YEAR + 1), mean_by_month(speeds, times), times)
    title(month_axes, "Mean by month")
    _plot_cycle(hour_axes, np.arange(HOURS_IN_DAY), mean_by_hour(speeds, times), times)
    title(hour_axes, "Mean by hour (UTC)")
    return figure


def _plot_distribution(axes: Any, blowing: np.ndarray, weibull: Weibull, units: str) -> None:
    """A histogram of the speeds above zero, under the fitted density."""
    # Stations report whole knots, say. Bars that are not a whole number of those wide would alternate in height.
    resolution = np.median(np.diff(np.unique(blowing)))
    bar_width = resolution * np.ceil(blowing.max() / _MOST_BARS / resolution)
    edges = np.arange(resolution / 2, blowing.max() + 2 * bar_width, bar_width)
    axes.hist(blowing, edges, density=True, color=BLUE, alpha=0.5)
    curve_speeds = np.linspace(bar_width / 2, blowing.max(), _POINTS_ON_CURVE)
    axes.plot(curve_speeds, weibull.density(curve_speeds), color=RED)
    quantity = f"Speed ({units})" if units else "Speed"
    title(axes, f"{quantity} without calms, and the fit")


def _plot_cycle(axes: Any, months_or_hours: np.ndarray, means: np.ndarray, times: Times) -> None:
    """The panel stays empty if the steps have no dates."""
    if times.is_known:
        axes.plot(months_or_hours, means, ".-")
    axes.set_xticks(months_or_hours[:: months_or_hours.size // _TICKS_ON_CYCLE])


def _plot_rose(axes: Any, rose: WindRose) -> None:
    """A petal for each sector, with the classes of speed stacked outwards."""
    _, sector_count = rose.shares.shape
    angles_rad, sector_width_rad = np.linspace(0, 2 * np.pi, sector_count, endpoint=False, retstep=True)
    labels = [f"< {limit:g}" for limit in rose.limits]
    labels.append(f"≥ {rose.limits[-1]:g}")
    stacked_percent = np.zeros(sector_count)
    for speed_class, percent in enumerate(100 * rose.shares):
        axes.bar(
            angles_rad,
            percent,
            width=_PETAL_WIDTH_SHARE * sector_width_rad,
            bottom=stacked_percent,
            color=_ROSE_COLOURS[speed_class],
            label=labels[speed_class],
        )
        stacked_percent = stacked_percent + percent
    axes.set(theta_zero_location="N", theta_direction=-1)  # clockwise from the top, as on a compass
    axes.set_xticks(np.radians(list(_COMPASS_DEG.values())))
    axes.set_xticklabels(list(_COMPASS_DEG))
    axes.yaxis.set_major_formatter("{x:g}%")
    axes.tick_params(labelsize=7)
    axes.legend(fontsize=7, loc="center left", bbox_to_anchor=(1.15, 0.5), frameon=False)
