"""chd:displace: a record pushed lower or higher, by random offsets or away from a reference."""

from __future__ import annotations

from typing import Any

from ...core.errors import ChdError
from ...core.progress import Progress
from ...core.scenarios.displacement import DisplacementSettings, altered_difference, incremental_selection
from ...core.series.named_series import Series
from ..about import tr
from ..algorithm import About, ChdAlgorithm
from ..inputs import parameters as declare
from ..inputs.arguments import Arguments
from ..inputs.data_parameters import input_parameter
from ..inputs.series_input import (
    CONVERSION,
    PERIOD,
    VALID_RANGE,
    file_or_input,
    further_series,
    input_series,
    series_parameters,
)
from ..outputs.run_outputs import Outputs


class Displace(ChdAlgorithm):
    def about(self) -> About:
        return About(
            name="displace",
            title=tr("Push series lower or higher"),
            group="scenarios",
            tags=tr("displace,offset,stress,drought,incremental,difference,sensitivity"),
            help=(
                tr(
                    "Makes a worse or better year out of a record, to stress a plan. It subtracts random offsets, or "
                    "moves each series farther from a reference series."
                ),
                tr(
                    "A positive offset lowers the series, and a negative one raises it. By default no offset is "
                    "larger than the value that it changes, so small values move less. Missing values stay missing."
                ),
            ),
        )

    def parameters(self) -> list[declare.Parameter]:
        return [
            *series_parameters(),
            *_method_parameters(),
            *declare.advanced(
                *_offset_parameters(),
                *_difference_parameters(),
                declare.whole(
                    "COUNT",
                    tr("Number of replicates"),
                    tr("How many variants of each series to make with random offsets. By default 1."),
                    default=DisplacementSettings.count,
                    least=1,
                ),
                declare.seed(),
            ),
            declare.series_output("OUTPUT", tr("Displaced series")),
        ]

    def compute(self, arguments: Arguments, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        settings = arguments.options(DisplacementSettings)
        series = input_series(arguments, outputs, progress.part(0.0, 0.4))
        if settings.method == "difference":
            displaced = _away_from_reference(series, arguments, settings, progress.part(0.4, 0.5))
            outputs.note("METHOD", "REFERENCE", "REFERENCE_INPUT", "ALPHA", "ONLY_LOWER", "NON_NEGATIVE")
        else:
            displaced = incremental_selection(series, settings, progress.part(0.4, 0.5))
            outputs.note("METHOD", "OFFSET", "SPREAD", "PROBABILITY", "MIN_SHARE", "MAX_SHARE", "SEED")
        outputs.series("OUTPUT", displaced, progress.part(0.5, 1.0))
        return {}


def _away_from_reference(
    series: Series, arguments: Arguments, settings: DisplacementSettings, progress: Progress
) -> Series:
    """The altered difference. A reference that is a column of INPUT is not displaced itself."""
    if not (arguments["REFERENCE"] or arguments.is_given("REFERENCE_INPUT")):
        raise ChdError(tr("The altered difference needs a second series; set REFERENCE to its column."))
    file_parameter = file_or_input(arguments, "REFERENCE_INPUT")
    reference = further_series(
        arguments, file_parameter, arguments["REFERENCE"], progress, sharing=PERIOD + VALID_RANGE + CONVERSION
    )
    if file_parameter == "INPUT":
        series = series.without(reference.names)
    return altered_difference(series, reference, settings, progress)


def _method_parameters() -> list[declare.Parameter]:
    return [
        declare.choice(
            "METHOD",
            tr("Method"),
            tr(
                "Normal offsets, the default, move some values down and some up. Exponential offsets all go one way. "
                "The altered difference is not random, and needs a reference."
            ),
            {
                "normal": tr("Normal offsets"),
                "exponential": tr("Exponential offsets"),
                "difference": tr("Altered difference"),
            },
        ),
        declare.number(
            "OFFSET",
            tr("Mean offset"),
            tr("How much is subtracted on average, in the series' units. If empty, 5% of the series' mean."),
            default=None,
        ),
        declare.number(
            "SPREAD",
            tr("Standard deviation of normal offsets"),
            tr("How much the offsets vary, in the series' units. If empty, 5% of the series' mean."),
            default=None,
            least=0.0,
        ),
        declare.text(
            "REFERENCE",
            tr("Reference column, for the difference"),
            tr("The series that the others move away from. A higher one pushes them down."),
        ),
    ]


def _offset_parameters() -> list[declare.Parameter]:
    return [
        declare.number(
            "PROBABILITY",
            tr("Chance of a lower value"),
            tr(
                "Chooses the mean of normal offsets so that this share of them lowers the value. If empty, OFFSET does."
            ),
            default=None,
            least=0.0,
            most=1.0,
        ),
        declare.number(
            "MIN_SHARE",
            tr("Least offset, as a share"),
            tr("No offset is below this share of its value. By default -1, so a value can at most double."),
            default=DisplacementSettings.min_share,
        ),
        declare.number(
            "MAX_SHARE",
            tr("Greatest offset, as a share"),
            tr("No offset is above this share of its value. By default 1, so a value cannot pass zero."),
            default=DisplacementSettings.max_share,
        ),
    ]


def _difference_parameters() -> list[declare.Parameter]:
    return [
        input_parameter("REFERENCE_INPUT", tr("Reference, if in another file"), optional=True),
        declare.number(
            "ALPHA",
            tr("Multiple of the difference"),
            tr("This multiple of (reference - series) is subtracted from the series. By default 0.5."),
            default=DisplacementSettings.alpha,
        ),
        declare.flag(
            "ONLY_LOWER",
            tr("Use only positive differences"),
            tr("Changes a value only where the reference is higher. Off by default."),
        ),
        declare.flag(
            "NON_NEGATIVE",
            tr("Stop the difference at zero"),
            tr("Sets results of the altered difference that are negative to zero. On by default."),
            default=DisplacementSettings.non_negative,
        ),
    ]
