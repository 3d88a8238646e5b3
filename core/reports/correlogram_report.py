"""The report of chd:correlogram."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from ..correlation.correlogram import Pairs, PooledFit, fit_lines
from .figures import GREY, legend, panels
from .page import Report

BIN_TITLES = ("From (km)", "To (km)", "Mean distance (km)", "Pairs", "Mean ρ", "Standard deviation of ρ")


def correlogram_report(
    pairs: Pairs, fits: dict[str, PooledFit], bins: Sequence[Sequence[float]], level: float, record: Mapping[str, str]
) -> Report:
    report = Report("Correlation against distance")
    report.text(fit_lines(pairs, fits)[0])
    figure, (axes,) = panels(1, "Distance (km)", "Correlation", height=4.2)
    some = slice(None, None, 1 + pairs.rho.size // 4000)
    axes.plot(
        pairs.distance_km[some],
        pairs.rho[some],
        ".",
        color=GREY,
        markersize=2 if pairs.rho.size > 300 else 6,
        alpha=0.5,
    )
    axes.plot([row[2] for row in bins], [row[4] for row in bins], "o", color="black", markersize=4, label="bin means")
    distance_km = np.linspace(0.0, 1.15 * pairs.distance_km.max(), 300)
    for model, fit in fits.items():
        axes.plot(distance_km, fit.curve(distance_km), label=model)
    axes.axhline(level, color="black", linewidth=0.5)
    legend(axes)
    report.figure(figure, "Each grey dot is a pair of places. The thin line is the level.")
    report.table(
        ("Model", "Curve", "CHD (km)", "σ (km)", "RMSE of ρ", "Extrapolated beyond the data"),
        (
            (model, str(fit.curve), fit.chd_km, fit.sigma_km, fit.rmse, fit.is_extrapolated)
            for model, fit in fits.items()
        ),
    )
    report.heading("Bins")
    report.table((*BIN_TITLES, *fits), bins)
    report.facts("What was run", record)
    return report
