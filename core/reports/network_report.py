"""The reports of chd:network and chd:portfolio."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ..siting.network import TESTED_METHODS, Network
from ..siting.strata import knee
from .figures import BLUE, GREY, RED, legend, panels, title
from .page import Report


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
