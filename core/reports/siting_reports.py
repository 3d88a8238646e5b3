"""The reports of chd:network and chd:portfolio."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import astuple

import numpy as np

from ..siting.network import TESTED_METHODS, Network
from ..siting.portfolio import Portfolio
from ..siting.strata import knee
from .figures import BLUE, GREY, RED, legend, panels, title
from .page import Report, shown


def network_lines(network: Network) -> list[str]:
    errors = network.errors[network.stations.size]
    lines = [f"{network.stations.size:,} stations for {network.cells.size:,} places."]
    if np.isfinite(network.spacing_km):
        lines.append(
            f"Their median spacing is {network.spacing_km:,.0f} km, and the data's pooled CHD is "
            f"{network.chd_km:,.0f} km"
            + (
                "; so neighbouring stations have a correlation under 0.5."
                if network.spacing_km > network.chd_km
                else "."
            )
        )
    if np.isnan(errors["kriging"]):
        return [*lines, "There is no percentage error: no place is left to test, or the values have no positive mean."]
    return [*lines, "Held-out RMSE: " + ", ".join(f"{method} {error:.1f}%" for method, error in errors.items()) + "."]


def network_report(network: Network, record: Mapping[str, str]) -> Report:
    report, size = Report("Monitoring network"), network.stations.size
    report.lines(network_lines(network))
    if len(network.sizes) > 3:
        figure, all_axes = panels(len(network.criteria), "Stations", height=3.2)
        for axes, (name, values) in zip(all_axes, network.criteria.items()):
            split = knee(np.array(values)) + 1
            axes.plot(network.sizes, values, ".", color=BLUE)
            for side in (slice(split), slice(split, None)):
                sizes = network.sizes[side]
                axes.plot(sizes, np.polyval(np.polyfit(sizes, values[side], 1), sizes), color=RED, linewidth=1)
            axes.axvline(size, color=GREY, linestyle="--")
            title(axes, f"{name}: knee at {network.sizes[split - 1]}")
        report.figure(figure, "The L-method's two lines meet at the knee. The dashed line is this network.")
    figure, (axes,) = panels(1, "Stations", "RMSE (% of the mean)", height=3.4)
    for method in TESTED_METHODS:
        axes.plot(list(network.errors), [errors[method] for errors in network.errors.values()], ".-", label=method)
    axes.axvline(size, color=GREY, linestyle="--")
    legend(axes)
    report.figure(figure, "The error at other places in the held-out period. A knee does not promise a small one.")
    report.table(
        ("Stations", *(f"{m} (%)" for m in TESTED_METHODS)), ((n, *row.values()) for n, row in network.errors.items())
    )
    report.facts("What was run", record)
    return report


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
