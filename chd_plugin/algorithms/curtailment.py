"""chd:curtailment: a model of how curtailment follows the wind, and series simulated from it."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ...core.progress import Progress
from ...core.reports.curtailment_report import curtailment_lines, curtailment_report
from ...core.scenarios.curtailment import CurtailmentModel, curtailment_column, fit_curtailment, parse_bins
from ...core.scenarios.curtailment_simulation import simulate_curtailment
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
    series_parameters,
    wind_variable,
)
from ..outputs.attributes import new_field
from ..outputs.run_outputs import Outputs


class Curtailment(ChdAlgorithm):
    def about(self) -> About:
        return About(
            name="curtailment",
            title=tr("Model curtailment"),
            group="scenarios",
            tags=tr("curtailment,markov,transition,logit,simulate,wind"),
            help=(
                tr(
                    "Sorts a farm's recorded curtailment into bins, and learns how it moves between them and how that "
                    "depends on the wind. It then simulates curtailment for a wind series. VARIABLE names the wind "
                    "speed."
                ),
                tr(
                    "The model is tested on the end of the record, against a plain chain that ignores the wind. A "
                    "log-likelihood nearer to zero is better. If the plain chain does as well, the wind tells little "
                    "about your curtailment."
                ),
            ),
        )

    def parameters(self) -> list[declare.Parameter]:
        return [
            *series_parameters(),
            declare.text(
                "CURTAILMENT",
                tr("Column of curtailment (%)"),
                tr("The percentage of output that was held back. If empty, the column with 'curtail' in its name."),
            ),
            input_parameter("WIND_INPUT", tr("Wind, if in another file"), optional=True),
            input_parameter("SCENARIO", tr("Wind to simulate for, if not the same"), optional=True),
            *declare.advanced(*_advanced_parameters()),
            declare.series_output("OUTPUT", tr("Simulated curtailment")),
            declare.layer_output(
                "MATRIX",
                tr("Transitions"),
                tr("A row for each pair of bins: how often one followed the other, and the model's coefficients."),
                declare.ANY_TABLE,
                optional=True,
            ),
            declare.report_output(),
        ]

    def returns(self) -> list[Any]:
        return [
            QgsProcessingOutputNumber("WIND_LIKELIHOOD", tr("Held-out log-likelihood with the wind")),
            QgsProcessingOutputNumber("CHAIN_LIKELIHOOD", tr("Held-out log-likelihood of the plain chain")),
        ]

    def compute(self, arguments: Arguments, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        bins = parse_bins(arguments["BINS"])
        while_reading = progress.part(0.0, 0.0)
        curtailment = _recorded_curtailment(arguments, while_reading)
        wind = _recorded_wind(arguments, curtailment, while_reading)
        model = fit_curtailment(curtailment, wind, bins, arguments["HOLD_OUT"], progress)

        scenario = _scenario_wind(arguments, while_reading) if arguments.is_given("SCENARIO") else wind
        simulated = simulate_curtailment(
            model, scenario, arguments["COUNT"], arguments["SEED"], progress.part(0.0, 0.7)
        )

        outputs.note("INPUT", "VARIABLE", "START", "END", "MONTHS")
        outputs.note("WIND_INPUT", "SCENARIO", "BINS", "HOLD_OUT", "SEED")
        outputs.series("OUTPUT", simulated, progress.part(0.7, 1.0))
        _write_transitions(outputs, model)
        outputs.report("REPORT", lambda: curtailment_report(model, outputs.record))
        for line in curtailment_lines(model):
            progress.info(line)
        return {"WIND_LIKELIHOOD": model.likelihoods.with_wind, "CHAIN_LIKELIHOOD": model.likelihoods.plain_chain}


def _advanced_parameters() -> list[declare.Parameter]:
    return [
        declare.text(
            "BINS",
            tr("Upper limits of the bins (%)"),
            tr("Each bin includes its upper limit, and one more bin takes what is higher. By default 0,10,20."),
            default="0,10,20",
        ),
        declare.text(
            "SCENARIO_VARIABLE",
            tr("Variable of the wind to simulate for"),
            tr("Which series of that file to use. If empty, all its wind speeds."),
        ),
        declare.whole(
            "COUNT",
            tr("Number of replicates"),
            tr("How many series of curtailment to simulate for each series of wind. By default 1."),
            default=1,
            least=1,
        ),
        declare.hold_out(),
        declare.seed(),
    ]


def _recorded_curtailment(arguments: Arguments, progress: Progress) -> Series:
    column = arguments["CURTAILMENT"]
    table = further_series(arguments, "INPUT", column, progress, sharing=PERIOD)
    return table if column else curtailment_column(table)


def _recorded_wind(arguments: Arguments, curtailment: Series, progress: Progress) -> Series:
    """From WIND_INPUT, or else from the columns of INPUT beside the curtailment."""
    file_parameter = file_or_input(arguments, "WIND_INPUT")
    variable = wind_variable(arguments, progress, file_parameter=file_parameter)
    wind = further_series(arguments, file_parameter, variable, progress, sharing=PERIOD + VALID_RANGE + CONVERSION)
    return wind.without(curtailment.names) if file_parameter == "INPUT" else wind


def _scenario_wind(arguments: Arguments, progress: Progress) -> Series:
    """The whole of SCENARIO, since the period only chooses what is fitted."""
    variable = wind_variable(arguments, progress, file_parameter="SCENARIO", variable_parameter="SCENARIO_VARIABLE")
    return further_series(arguments, "SCENARIO", variable, progress, sharing=VALID_RANGE + CONVERSION)


def _write_transitions(outputs: Outputs, model: CurtailmentModel) -> None:
    """Each field holds the attribute of ``TransitionRow`` with its name."""
    fields = [
        new_field("from_bin", str, tr("From (%)")),
        new_field("to_bin", str, tr("To (%)")),
        new_field("count", int, tr("Transitions")),
        new_field("share", float, tr("Counted probability")),
        new_field("a", float, tr("Intercept")),
        new_field("b", float, tr("Slope on ln(speed)")),
    ]
    rows = [[getattr(row, field.name()) for field in fields] for row in model.transition_rows()]
    outputs.table("MATRIX", fields, rows)
