"""The parameters that chd:points and chd:random share."""

from __future__ import annotations

from ...core.halving.estimators import METHODS, Settings
from ...core.sampling.stopping import STOPPING_RULES
from ..about import tr
from . import parameters as declare


def result_help() -> tuple[str, ...]:
    return (
        tr(
            "chd_km is the Correlation Halving Distance: farms this far apart have a correlation of 0.5. "
            "The circle checks test it. The mean correlation should be within 0.05 of 0.5 on the circle at the CHD "
            "(ok_chd), above 0.5 at CHD − 2σ (ok_small) and below it at CHD + 2σ (ok_big)."
        ),
        tr(
            "A sampler fits a curve to a few dozen correlations, and its σ says how well they pin that curve down. "
            "The exact method uses every cell and assumes no curve; its σ says how far another record of the same "
            "length would move the result."
        ),
        tr("A label with a question mark has a status other than ok. Low coverage means the circle leaves the data."),
    )


def level_parameter() -> declare.Parameter:
    return declare.number(
        "LEVEL",
        tr("Correlation level"),
        tr("The correlation whose distance is sought."),
        Settings.level,
        0.0,
        1.0,
    )


def method_parameters() -> list[declare.Parameter]:
    methods = (
        tr("Uncertainty sampling (the thesis's choice)"),
        tr("Exact (ring means over all cells)"),
        tr("Ring sampling (few samples, no curve)"),
        tr("Fit to all cells"),
        tr("Adjusted binary search"),
        tr("Random sampling"),
        tr("Systematic sampling"),
        tr("Greedy sampling"),
        tr("Uncertainty, then systematic"),
        tr("Uncertainty, every fifth systematic"),
        tr("Uncertainty, then binary search"),
    )
    rules = (
        tr("Ten iterations, a steady estimate and σ under 17 km"),
        tr("Ten iterations, a steady estimate and σ under 25 km"),
        tr("σ under 25 km"),
        tr("σ under 17 km"),
        tr("σ under 10 km"),
        tr("A steady estimate (three moves under 3 km)"),
        tr("A hundred iterations"),
    )
    return [
        declare.choice(
            "METHOD",
            tr("Method"),
            tr("On a local file, exact takes about as long as sampling."),
            dict(zip(METHODS, methods)),
        ),
        *declare.advanced(
            declare.choice(
                "STOP",
                tr("Stopping rule"),
                tr("When one of the thesis's samplers has seen enough."),
                dict(zip(STOPPING_RULES, rules)),
            ),
            declare.whole(
                "RUNS",
                tr("Runs to average"),
                tr("Repeats a sampler on other bearings; spread_km shows how the runs differ."),
                Settings.runs,
                1,
            ),
            level_parameter(),
            declare.seed(),
        ),
        declare.layer_output("OUTPUT", tr("CHD points"), tr("One row for each origin."), declare.POINTS),
        declare.layer_output(
            "BUFFERS",
            tr("CHD buffers"),
            tr("Geodesic circles at the CHD and at CHD ± 2σ."),
            declare.POLYGONS,
            optional=True,
        ),
        declare.layer_output(
            "FOOTPRINTS",
            tr("CHD footprints"),
            tr("Where the correlation first falls to the level on each bearing."),
            declare.POLYGONS,
            optional=True,
            by_default=False,
        ),
        declare.report_output(by_default=False),
    ]
