"""The reports of chd:windstats, chd:curtailment, chd:bootstrap and chd:supplymix."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import astuple
from typing import Any

import numpy as np

from ..scenarios.bootstrap import Departures, describe
from ..scenarios.curtailment import CurtailmentModel
from ..scenarios.statistics import WindStatistics, monthly_and_hourly, wind_rose
from ..scenarios.supply_mix import SEASONS, SupplyMix
from ..scenarios.weibull import Weibull
from ..series.named_series import Series
from .figures import BLUE, COLOURS, RED, legend, panels, title
from .page import Report

STATISTIC_TITLES = (
    "Series", "Values", "Missing", "Calms", "Weibull shape", "Weibull scale", "Mean", "Standard deviation",
    "Skewness", "Autocorrelation at one step", "Decay per hour",
)  # fmt: skip
_MOST_PLOTTED = 12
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


def curtailment_lines(model: CurtailmentModel) -> list[str]:
    rows = (
        f"From {name}: " + " ".join(f"{share:.3f}" for share in row) for name, row in zip(model.names, model.matrix)
    )
    verdict = "helps" if model.wind_likelihood > model.chain_likelihood else "does not help"
    return [
        *rows,
        f"Held-out log-likelihood of a transition: {model.wind_likelihood:.4f} with the wind, and "
        f"{model.chain_likelihood:.4f} for the plain chain; so the wind {verdict}.",
    ]


def curtailment_report(model: CurtailmentModel, record: Mapping[str, str]) -> Report:
    report = Report("Curtailment")
    report.text(curtailment_lines(model)[-1])
    report.heading("Counted transitions, between bins in percent")
    rows = ((name, *shares, counts.sum()) for name, shares, counts in zip(model.names, model.matrix, model.counts))
    report.table(("From", *(f"to {name}" for name in model.names), "Transitions"), rows)
    speeds = np.linspace(np.percentile(model.speeds, 0.5), np.percentile(model.speeds, 99.5), 100)
    figure, all_axes = panels(len(model.names), f"Wind speed {model.wind_units}".strip(), "Probability", across=2)
    for axes, name, chances, count in zip(
        all_axes, model.names, model.chances(speeds).swapaxes(0, 1), model.counts.sum(axis=1)
    ):
        for to, chance in zip(model.names, chances.T):
            axes.plot(speeds, chance if count else chance * np.nan, label=f"to {to}")
        axes.set_ylim(0, 1)
        title(axes, f"From {name}")
    legend(all_axes[0])
    report.figure(figure, "The chance of each next bin, by the wind-dependent model.")
    report.heading("Coefficients of a + b ln(speed), against staying in the bin")
    report.table(("From", "To", "Transitions", "Counted probability", "a", "b"), model.transitions())
    report.facts("What was run", record)
    return report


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
