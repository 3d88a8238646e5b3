"""The report of chd:points and chd:random."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..halving.estimators import Settings
from ..halving.results import Detail, OriginResult
from ..halving.summary import summary_lines
from ..wording import spelled_for_processing
from .figures import BLUE, GREEN, GREY, RED, legend, panels, title
from .page import Report

PLOTTED_ORIGINS = 36
_LISTED_ORIGINS = 1000


def origins_report(results: Sequence[OriginResult], settings: Settings, record: Mapping[str, str]) -> Report:
    report = Report("Correlation Halving Distance at origins")
    report.facts("What was run", record)
    report.heading("Summary")
    report.lines(map(spelled_for_processing, summary_lines(results, settings.level)[1:]))

    named = [(row.site or str(number), row) for number, row in enumerate(results, 1)]
    plotted = [(name, row, row.detail) for name, row in named if row.detail][:PLOTTED_ORIGINS]
    if plotted:
        report.heading("Correlation against distance")
        figure, all_axes = panels(len(plotted), "Distance (km)", "Correlation", height=2.1 if len(plotted) > 1 else 4)
        for axes, (name, row, detail) in zip(all_axes, plotted):
            _plot(axes, row, detail, settings)
            found = row.status if row.chd_km is None else f"{row.chd_km:.0f} km" + "?" * (row.status != "ok")
            title(axes, f"{name} ({row.cell_lat:.2f}, {row.cell_lon:.2f}): {found}")
        legend(all_axes[0])
        report.figure(
            figure,
            "The band is the CHD ± 2σ. Where the ring means cross the level outside it, the circle checks fail. "
            "Samples are those of the first run, and the most distant may lie off the plot.",
        )

    listed = named[:_LISTED_ORIGINS]
    report.heading("Each origin" if len(listed) == len(named) else f"The first {len(listed):,} origins")
    report.table(
        (
            "Origin",
            "Latitude",
            "Longitude",
            "Status",
            "CHD (km)",
            "σ (km)",
            "Spread (km)",
            "Samples",
            "ρ at CHD",
            "ρ small",
            "ρ big",
        ),
        (
            (
                name,
                r.cell_lat,
                r.cell_lon,
                r.status,
                r.chd_km,
                r.sigma_km,
                r.spread_km,
                r.samples,
                r.rho_chd,
                r.rho_small,
                r.rho_big,
            )
            for name, r in listed
        ),
    )
    return report


def _plot(axes: Any, row: OriginResult, detail: Detail, settings: Settings) -> None:
    shown_km = detail.ring_km.max(initial=0.0) or max(detail.sample_km.max(initial=1.0), row.chd_km or 0.0) * 1.05
    axes.plot(
        detail.sample_km,
        detail.sample_rho,
        ".",
        color=GREY,
        markersize=3 if detail.sample_km.size > 30 else 7,
        label="samples",
    )
    if detail.ring_km.size:
        axes.plot(detail.ring_km, detail.ring_rho, color=BLUE, label="ring means")
    axes.axhline(settings.level, color="black", linewidth=0.5)
    if row.chd_km:
        if settings.method not in ("exact", "ring"):
            distance_km = np.linspace(0.0, shown_km, 100)
            axes.plot(distance_km, settings.level ** (distance_km / row.chd_km), "--", color=RED, label="fitted curve")
        axes.axvline(row.chd_km, color=GREEN, label="CHD")
        margin = 2 * (row.sigma_km or 0.0)
        axes.axvspan(row.chd_km - margin, row.chd_km + margin, color=GREEN, alpha=0.15, linewidth=0)
    axes.set(xlim=(0, shown_km), ylim=(-0.1, 1.02))
