"""chd:displace"""

from __future__ import annotations

from typing import Any

from ...core.errors import ChdError
from ...core.progress import Progress
from ...core.scenarios.displacement import DISPLACEMENTS, Displacing, altered_difference, incremental_selection
from ..about import tr
from ..algorithm import About, ChdAlgorithm
from ..inputs import parameters as declare
from ..inputs.arguments import Arguments
from ..inputs.data_parameters import input_parameter
from ..inputs.series_input import CONVERSION, PERIOD, RANGE, input_series, other_series, series_parameters
from ..outputs.run_outputs import Outputs


class Displace(ChdAlgorithm):
    def about(self) -> About:
        return About(
            "displace",
            tr("Push series lower or higher"),
            "scenarios",
            tr("displace,offset,stress,drought,incremental,difference,sensitivity"),
            (
                tr(
                    "Makes a worse or better year out of a record, to stress a plan. It subtracts random offsets, or "
                    "moves each series farther from a reference series."
                ),
                tr(
                    "A positive offset lowers the series, and a negative one raises it. Each offset is held within "
                    "shares of its value, so small values move less than the offset says. Missing values stay missing."
                ),
            ),
        )

    def parameters(self) -> list[declare.Parameter]:
        methods = (tr("Normal offsets"), tr("Exponential offsets"), tr("Altered difference"))
        usual = tr("In the series' units. If empty, 5% of its mean.")
        return [
            *series_parameters(),
            declare.choice(
                "METHOD", tr("Method"), tr("Exponential offsets all go one way."), dict(zip(DISPLACEMENTS, methods))
            ),
            declare.number("OFFSET", tr("Mean offset"), usual, None),
            declare.number("SPREAD", tr("Standard deviation of normal offsets"), usual, None, 0.0),
            declare.text("REFERENCE", tr("Reference column, for the difference"), tr("Usually the higher series.")),
            *declare.advanced(
                declare.number(
                    "PROBABILITY", tr("Chance of a lower value"), tr("Sets the mean of normal offsets."), None, 0.0, 1.0
                ),
                declare.number(
                    "MIN_SHARE", tr("Least offset, as a share"), tr("-1 lets a value double."), Displacing.min_share
                ),
                declare.number(
                    "MAX_SHARE", tr("Greatest offset, as a share"), tr("1 stops it at zero."), Displacing.max_share
                ),
                input_parameter("REFERENCE_INPUT", tr("Reference, if in another file"), optional=True),
                declare.number("ALPHA", tr("Multiple of the difference"), tr("What is subtracted."), Displacing.alpha),
                declare.flag("ONLY_LOWER", tr("Use only positive differences"), tr("Where the reference is higher.")),
                declare.flag("NON_NEGATIVE", tr("Stop the difference at zero"), tr("Output cannot be negative."), True),
                declare.whole("COUNT", tr("Number of replicates"), tr("Of random offsets."), Displacing.count, 1),
                declare.seed(),
            ),
            declare.series_output("OUTPUT", tr("Displaced series")),
        ]

    def compute(self, arguments: Arguments, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        settings, series = arguments.options(Displacing), input_series(arguments, outputs, progress.part(0.0, 0.4))
        if settings.method != "difference":
            outputs.note("METHOD", "OFFSET", "SPREAD", "PROBABILITY", "MIN_SHARE", "MAX_SHARE", "SEED")
            displaced = incremental_selection(series, settings, progress.part(0.4, 0.5))
        elif arguments["REFERENCE"] or arguments.is_given("REFERENCE_INPUT"):
            outputs.note("METHOD", "REFERENCE", "REFERENCE_INPUT", "ALPHA", "ONLY_LOWER", "NON_NEGATIVE")
            is_apart = arguments.is_given("REFERENCE_INPUT")
            reference = other_series(
                arguments, "REFERENCE_INPUT", arguments["REFERENCE"], progress.part(0.4, 0.5), PERIOD, RANGE, CONVERSION
            )
            displaced = altered_difference(
                series if is_apart else series.without(reference.names), reference, settings, progress
            )
        else:
            raise ChdError(tr("The altered difference needs a second series; set REFERENCE to its column."))
        outputs.series("OUTPUT", displaced, progress.part(0.5, 1.0))
        return {}
