"""The parameters and help that chd:points and chd:random share: how to estimate the CHD, and what to write."""

from __future__ import annotations

from ...core.halving.estimators import Settings
from ..about import tr
from . import parameters as declare


def result_help() -> tuple[str, ...]:
    """Paragraphs on how to read the layer of points."""
    return (
        tr(
            "The field chd_km is the Correlation Halving Distance: a farm this far from the origin has a correlation "
            "of 0.5 with it. Three circles around the origin check the result. The mean correlation should be within "
            "0.05 of 0.5 at the CHD (ok_chd), above 0.5 at CHD − 2σ (ok_small), and below it at CHD + 2σ (ok_big)."
        ),
        tr(
            "The field sigma_km is the uncertainty σ. A sampling method fits a curve to a few dozen correlations, and "
            "its σ says how well they pin that curve down. The exact method uses every cell and assumes no curve; "
            "its σ says how far another record of the same length would move the result."
        ),
        tr(
            "On the map, a question mark after a distance means that its status is not ok; the log explains each "
            "status. The field coverage is the share of the circle at the CHD that has data."
        ),
    )


def method_parameters() -> list[declare.Parameter]:
    """METHOD and its settings, followed by the outputs."""
    return [
        _method_parameter(),
        *declare.advanced(_stop_parameter(), _runs_parameter(), level_parameter(), declare.seed()),
        *_output_parameters(),
    ]


def level_parameter() -> declare.Parameter:
    return declare.number(
        "LEVEL",
        tr("Correlation level"),
        tr("Finds the distance at which the correlation falls to this value. By default, {}.").format(Settings.level),
        default=Settings.level,
        least=0.0,
        most=1.0,
    )


def _method_parameter() -> declare.Parameter:
    return declare.choice(
        "METHOD",
        tr("Method"),
        tr(
            "How the CHD is found. Sampling consults a few cells around each origin. The exact method uses them all, "
            "and on a local file takes about as long. By default, uncertainty sampling."
        ),
        {
            "uncertainty": tr("Uncertainty sampling (the thesis's choice)"),
            "exact": tr("Exact (ring means over all cells)"),
            "ring": tr("Ring sampling (few samples, no curve)"),
            "fit": tr("Fit to all cells"),
            "binary": tr("Adjusted binary search"),
            "random": tr("Random sampling"),
            "systematic": tr("Systematic sampling"),
            "greedy": tr("Greedy sampling"),
            "usr": tr("Uncertainty, then systematic"),
            "u5": tr("Uncertainty, every fifth systematic"),
            "ua": tr("Uncertainty, then binary search"),
        },
    )


def _stop_parameter() -> declare.Parameter:
    return declare.choice(
        "STOP",
        tr("Stopping rule"),
        tr(
            "When sampling has seen enough. The methods exact, ring and fit do not use it. "
            "By default, after at least ten iterations, once the estimate is steady and σ is under 17 km."
        ),
        {
            "triple17": tr("Ten iterations, a steady estimate and σ under 17 km"),
            "triple25": tr("Ten iterations, a steady estimate and σ under 25 km"),
            "std25": tr("σ under 25 km"),
            "std17": tr("σ under 17 km"),
            "std10": tr("σ under 10 km"),
            "absdiff": tr("A steady estimate (three moves under 3 km)"),
            "iterations": tr("A hundred iterations"),
        },
    )


def _runs_parameter() -> declare.Parameter:
    return declare.whole(
        "RUNS",
        tr("Runs to average"),
        tr(
            "Repeats the sampling this many times, in other directions from the origin, and averages the results. "
            "The field spread_km shows how much they differ. By default, {}."
        ).format(Settings.runs),
        default=Settings.runs,
        least=1,
    )


def _output_parameters() -> list[declare.Parameter]:
    return [
        declare.layer_output(
            "OUTPUT",
            tr("CHD points"),
            tr("A point for each origin, with its CHD, its σ and the checks."),
            kind=declare.POINTS,
        ),
        declare.layer_output(
            "BUFFERS",
            tr("CHD buffers"),
            tr("Three circles around each origin, measured on the globe: at the CHD, and at CHD ± 2σ."),
            kind=declare.POLYGONS,
            optional=True,
        ),
        declare.layer_output(
            "FOOTPRINTS",
            tr("CHD footprints"),
            tr(
                "An outline around each origin that shows, in every direction, where the correlation first falls to "
                "the level. By default, it is skipped."
            ),
            kind=declare.POLYGONS,
            optional=True,
            by_default=False,
        ),
        declare.report_output(by_default=False),
    ]
