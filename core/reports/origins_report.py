"""The report of chd:points and chd:random: a summary, a plot for each of the first origins, and a table."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..halving.estimators import METHODS, Settings
from ..halving.results import Detail, OriginResult
from ..halving.summary import summary_lines
from ..wording import spelled_for_processing
from .figures import BLUE, GREEN, GREY, RED, legend, panels, title
from .page import Report

#: Twelve rows of three plots. More would be slow to draw, and nobody would read them.
PLOTTED_ORIGINS = 36
#: The output layer has them all.
_LISTED_ORIGINS = 1000
#: The table's columns after the origin's name: each one's field of ``OriginResult``, and its title.
_COLUMN_TITLES = {
    "cell_lat": "Latitude",
    "cell_lon": "Longitude",
    "status": "Status",
    "chd_km": "CHD (km)",
    "sigma_km": "σ (km)",
    "spread_km": "Spread (km)",
    "samples": "Samples",
    "rho_chd": "ρ at CHD",
    "rho_small": "ρ small",
    "rho_big": "ρ big",
}
#: Up to this many samples are drawn as large dots.
_FEW_SAMPLES = 30
#: Leaves a margin, so that the farthest dot is not cut by the plot's edge.
_AXIS_MARGIN = 1.05


@dataclass(frozen=True)
class _Origin:
    #: A station's name, or else the origin's number.
    name: str
    row: OriginResult


def origins_report(results: Sequence[OriginResult], settings: Settings, record: Mapping[str, str]) -> Report:
    """The page for these results. ``record`` says what was read and how; only results with a detail are plotted."""
    report = Report("Correlation Halving Distance at origins")
    report.facts("What was run", record)

    report.heading("Summary")
    _log_heading, *findings = summary_lines(results, settings.level)
    report.lines(spelled_for_processing(line) for line in findings)

    origins = [_Origin(row.site or str(number), row) for number, row in enumerate(results, start=1)]
    _add_plots(report, origins, settings)
    _add_table(report, origins)
    return report


def _add_table(report: Report, origins: Sequence[_Origin]) -> None:
    if len(origins) <= _LISTED_ORIGINS:
        report.heading("Each origin")
    else:
        report.heading(f"The first {_LISTED_ORIGINS:,} origins")
    rows = []
    for origin in origins[:_LISTED_ORIGINS]:
        values = [getattr(origin.row, field) for field in _COLUMN_TITLES]
        rows.append([origin.name, *values])
    report.table(["Origin", *_COLUMN_TITLES.values()], rows)


def _add_plots(report: Report, origins: Sequence[_Origin], settings: Settings) -> None:
    """One figure, with a panel of correlation against distance for each origin that has a detail."""
    with_detail = [(origin, origin.row.detail) for origin in origins if origin.row.detail is not None]
    plotted = with_detail[:PLOTTED_ORIGINS]
    if not plotted:
        return
    report.heading("Correlation against distance")
    figure, all_axes = panels(len(plotted), "Distance (km)", "Correlation", height=2.1 if len(plotted) > 1 else 4)
    for axes, (origin, detail) in zip(all_axes, plotted):
        _plot_origin(axes, origin.row, detail, settings)
        title(axes, _panel_title(origin))
    legend(all_axes[0])
    report.figure(
        figure,
        "The band is the CHD ± 2σ. Where the ring means cross the level outside it, the circle checks fail. "
        "Samples are those of the first run, and the most distant may lie off the plot.",
    )


def _panel_title(origin: _Origin) -> str:
    """Such as "3 (56.00, 8.00): 229 km". A question mark follows a CHD whose status is not "ok"."""
    row = origin.row
    if row.chd_km is None:
        finding = row.status
    elif row.status == "ok":
        finding = f"{row.chd_km:.0f} km"
    else:
        finding = f"{row.chd_km:.0f} km?"
    return f"{origin.name} ({row.cell_lat:.2f}, {row.cell_lon:.2f}): {finding}"


def _plot_origin(axes: Any, row: OriginResult, detail: Detail, settings: Settings) -> None:
    """The samples, the ring means and the level; and where there is a CHD, its curve and its band of ± 2σ."""
    width_km = _axis_width_km(row, detail)
    dot_size = 7 if detail.sample_km.size <= _FEW_SAMPLES else 3
    axes.plot(detail.sample_km, detail.sample_rho, ".", color=GREY, markersize=dot_size, label="samples")
    if detail.ring_km.size:
        axes.plot(detail.ring_km, detail.ring_rho, color=BLUE, label="ring means")
    axes.axhline(settings.level, color="black", linewidth=0.5)
    if row.chd_km:
        if METHODS[settings.method].fits_curve:
            # 2^(-d/D) is level^(d/CHD), since CHD = D · -log2(level).
            distance_km = np.linspace(0.0, width_km, 100)
            axes.plot(distance_km, settings.level ** (distance_km / row.chd_km), "--", color=RED, label="fitted curve")
        axes.axvline(row.chd_km, color=GREEN, label="CHD")
        margin_km = 2 * (row.sigma_km or 0.0)
        axes.axvspan(row.chd_km - margin_km, row.chd_km + margin_km, color=GREEN, alpha=0.15, linewidth=0)
    axes.set(xlim=(0, width_km), ylim=(-0.1, 1.02))


def _axis_width_km(row: OriginResult, detail: Detail) -> float:
    """As far as the ring means go; without any, far enough for all the samples and the CHD."""
    widest_ring_km = detail.ring_km.max(initial=0.0)
    if widest_ring_km > 0:
        return widest_ring_km
    farthest_sample_km = detail.sample_km.max(initial=1.0)
    return max(farthest_sample_km, row.chd_km or 0.0) * _AXIS_MARGIN
