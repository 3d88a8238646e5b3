"""The report of chd:curtailment."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ..scenarios.curtailment import CurtailmentModel
from .figures import legend, panels, title
from .page import Report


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
