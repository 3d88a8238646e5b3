"""The report of chd:curtailment: the counted transitions, and how the wind changes their chances."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..scenarios.curtailment import CurtailmentModel
from .figures import legend, panels, title
from .page import Report
from .scenario_parts import add_table

#: The curves leave out the rarest speeds, about which the record says little.
_PLOTTED_PERCENTILES = (0.5, 99.5)
_POINTS_ON_CURVE = 100


def curtailment_lines(model: CurtailmentModel) -> list[str]:
    """For the log: each bin's counted shares, and whether the wind helps."""
    lines = []
    for name, shares in zip(model.bins.names, model.counted_shares):
        numbers = " ".join(f"{share:.3f}" for share in shares)
        lines.append(f"From {name}: {numbers}")
    return [*lines, _verdict(model)]


def curtailment_report(model: CurtailmentModel, record: Mapping[str, str]) -> Report:
    """``record`` says what was run."""
    report = Report("Curtailment")
    report.text(_verdict(model))
    report.heading("Counted transitions, between bins in percent")
    add_table(report, [_counted_row(model, from_bin) for from_bin in range(model.bins.count)])
    report.figure(_chances_figure(model), "The chance of each next bin, by the wind-dependent model.")
    report.heading("Coefficients of a + b ln(speed), against staying in the bin")
    add_table(report, _coefficient_rows(model))
    report.facts("What was run", record)
    return report


def _verdict(model: CurtailmentModel) -> str:
    likelihoods = model.likelihoods
    effect = "helps" if likelihoods.with_wind > likelihoods.plain_chain else "does not help"
    return (
        f"Held-out log-likelihood of a transition: {likelihoods.with_wind:.4f} with the wind, and "
        f"{likelihoods.plain_chain:.4f} for the plain chain; so the wind {effect}."
    )


def _counted_row(model: CurtailmentModel, from_bin: int) -> dict[str, object]:
    names = model.bins.names
    shares = {f"to {name}": share for name, share in zip(names, model.counted_shares[from_bin])}
    return {"From": names[from_bin], **shares, "Transitions": model.counts[from_bin].sum()}


def _coefficient_rows(model: CurtailmentModel) -> list[dict[str, object]]:
    return [
        {
            "From": row.from_bin,
            "To": row.to_bin,
            "Transitions": row.count,
            "Counted probability": row.share,
            "a": row.a,
            "b": row.b,
        }
        for row in model.transition_rows()
    ]


def _chances_figure(model: CurtailmentModel) -> Any:
    """A panel for each bin, with a curve over wind speed for each bin that may follow it."""
    names = model.bins.names
    slowest, fastest = np.percentile(model.speeds, _PLOTTED_PERCENTILES)
    speeds = np.linspace(slowest, fastest, _POINTS_ON_CURVE)
    chances = model.chances(speeds)
    chances[:, model.counts.sum(axis=1) == 0] = np.nan  # nothing is known of a bin that no transition starts from

    figure, all_axes = panels(len(names), f"Wind speed {model.wind_units}".strip(), "Probability", across=2)
    for from_bin, axes in enumerate(all_axes):
        for to_bin, name in enumerate(names):
            axes.plot(speeds, chances[:, from_bin, to_bin], label=f"to {name}")
        axes.set_ylim(0, 1)
        title(axes, f"From {names[from_bin]}")
    legend(all_axes[0])
    return figure
