"""The summary and the report of chd:network."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..siting.knee import LEAST_POINTS_FOR_KNEE, fitted_line
from ..siting.network import Network
from ..siting.network_designs import Criterion
from ..siting.network_errors import TESTED_METHODS
from ..wording import counted
from .figures import BLUE, GREY, RED, legend, panels, title
from .page import Report


def network_lines(network: Network) -> list[str]:
    """A few sentences on the network, for the log and the top of the report."""
    lines = [f"{counted(network.size, 'station')} for {network.cells.size:,} places."]
    if np.isfinite(network.spacing_km):
        lines.append(_spacing_line(network))
    lines.append(_errors_line(network.own_errors_percent))
    return lines


def _spacing_line(network: Network) -> str:
    facts = (
        f"Their median spacing is {network.spacing_km:,.0f} km, and the data's pooled CHD is {network.chd_km:,.0f} km"
    )
    if network.spacing_km > network.chd_km:
        return f"{facts}; so neighbouring stations have a correlation under 0.5."
    return f"{facts}."


def _errors_line(errors_percent: Mapping[str, float]) -> str:
    if np.isnan(errors_percent["kriging"]):
        return "There is no percentage error: no place is left to test, or the values have no positive mean."
    by_method = ", ".join(f"{method} {error:.1f}%" for method, error in errors_percent.items())
    return f"Held-out RMSE: {by_method}."


def network_report(network: Network, record: Mapping[str, str]) -> Report:
    """``record`` says what was run."""
    report = Report("Monitoring network")
    report.lines(network_lines(network))
    _add_knee_figure(report, network)
    _add_error_figure(report, network)
    _add_error_table(report, network)
    report.facts("What was run", record)
    return report


def _add_knee_figure(report: Report, network: Network) -> None:
    criteria = [criterion for criterion in network.criteria if len(criterion.sizes) >= LEAST_POINTS_FOR_KNEE]
    if not criteria:
        return
    figure, all_axes = panels(len(criteria), "Stations", height=3.2)
    for axes, criterion in zip(all_axes, criteria):
        _draw_criterion(axes, criterion)
        _mark_network(axes, network)
    report.figure(figure, "The L-method's two lines meet at the knee. The dashed line is this network.")


def _draw_criterion(axes: Any, criterion: Criterion) -> None:
    """Its points, and a straight line through those on each side of the knee."""
    knee_index = criterion.knee_index
    axes.plot(criterion.sizes, criterion.values, ".", color=BLUE)
    up_to_knee = slice(None, knee_index + 1)
    after_knee = slice(knee_index + 1, None)
    for side in (up_to_knee, after_knee):
        sizes = criterion.sizes[side]
        axes.plot(sizes, fitted_line(sizes, criterion.values[side]), color=RED, linewidth=1)
    title(axes, f"{criterion.name}: knee at {criterion.sizes[knee_index]}")


def _add_error_figure(report: Report, network: Network) -> None:
    figure, (axes,) = panels(1, "Stations", "RMSE (% of the mean)", height=3.4)
    sizes = list(network.errors_percent)
    for method in TESTED_METHODS:
        errors = [network.errors_percent[size][method] for size in sizes]
        axes.plot(sizes, errors, ".-", label=method)
    _mark_network(axes, network)
    legend(axes)
    report.figure(
        figure, "The error at places without a station, in the held-out period. It can still be large at the knee."
    )


def _add_error_table(report: Report, network: Network) -> None:
    columns: dict[str, list[float]] = {"Stations": list(network.errors_percent)}
    for method in TESTED_METHODS:
        columns[f"{method} (%)"] = [errors[method] for errors in network.errors_percent.values()]
    report.table(list(columns), zip(*columns.values()))


def _mark_network(axes: Any, network: Network) -> None:
    axes.axvline(network.size, color=GREY, linestyle="--")
