"""The report of chd:correlogram."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..correlation.correlogram import Pairs, PooledCorrelogram, PooledFit
from ..correlation.distance_bins import BIN_TITLES
from .figures import GREY, legend, panels
from .page import Report

#: More dots than this only merge into a grey area.
_MOST_DOTS = 4000
#: Up to this many pairs, large dots stay apart.
_MOST_LARGE_DOTS = 300
#: The curves run a little past the farthest pair, to show where they are heading.
_CURVE_OVERSHOOT = 1.15
_CURVE_POINTS = 300


def correlogram_report(correlogram: PooledCorrelogram, record: Mapping[str, str]) -> Report:
    """A figure of the pairs and the curves, a table of the fits, and a table of the bins."""
    report = Report("Correlation against distance")
    report.text(correlogram.pairs.summary())
    report.figure(_figure(correlogram), "Each grey dot is a pair of places. The thin line is the level.")

    fit_rows = [_fit_row(model, fit) for model, fit in correlogram.fits.items()]
    report.table(list(fit_rows[0]), [list(row.values()) for row in fit_rows])

    report.heading("Bins")
    report.table(list(BIN_TITLES.values()), [distance_bin.row() for distance_bin in correlogram.bins])
    report.facts("What was run", record)
    return report


def _fit_row(model: str, fit: PooledFit) -> dict[str, object]:
    """One row of the table of fits, by the columns' titles."""
    return {
        "Model": model,
        "Curve": str(fit.curve),
        "CHD (km)": fit.chd_km,
        "σ (km)": fit.sigma_km,
        "RMSE of ρ": fit.rmse,
        "Extrapolated beyond the data": fit.is_extrapolated,
    }


def _figure(correlogram: PooledCorrelogram) -> Any:
    """Correlation against distance: the pairs, the bins' means, each model's curve, and the level."""
    figure, (axes,) = panels(1, "Distance (km)", "Correlation", height=4.2)
    _plot_pairs(axes, correlogram.pairs)

    bin_km = [distance_bin.mean_km for distance_bin in correlogram.bins]
    bin_rho = [distance_bin.rho for distance_bin in correlogram.bins]
    axes.plot(bin_km, bin_rho, "o", color="black", markersize=4, label="bin means")

    curve_km = np.linspace(0.0, _CURVE_OVERSHOOT * correlogram.pairs.distance_km.max(), _CURVE_POINTS)
    for model, fit in correlogram.fits.items():
        axes.plot(curve_km, fit.curve(curve_km), label=model)

    axes.axhline(correlogram.level, color="black", linewidth=0.5)
    legend(axes)
    return figure


def _plot_pairs(axes: Any, pairs: Pairs) -> None:
    """A grey dot for each pair, or for an even selection if there are too many."""
    stride = 1 + pairs.rho.size // _MOST_DOTS
    dot_size = 6 if pairs.rho.size <= _MOST_LARGE_DOTS else 2
    axes.plot(pairs.distance_km[::stride], pairs.rho[::stride], ".", color=GREY, markersize=dot_size, alpha=0.5)
