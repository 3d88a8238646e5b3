"""chd:curtailment"""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ...core.progress import Progress
from ...core.reports.curtailment_report import curtailment_lines, curtailment_report
from ...core.scenarios.curtailment import curtailment_column, fit_curtailment, parse_bins, simulate_curtailment
from ..about import tr
from ..algorithm import About, ChdAlgorithm
from ..inputs import parameters as declare
from ..inputs.arguments import Arguments
from ..inputs.data_parameters import input_parameter
from ..inputs.series_input import CONVERSION, PERIOD, RANGE, other_series, series_parameters, wind_variable
from ..outputs.fields import new_field
from ..outputs.run_outputs import Outputs


class Curtailment(ChdAlgorithm):
    def about(self) -> About:
        return About(
            "curtailment",
            tr("Model curtailment"),
            "scenarios",
            tr("curtailment,markov,transition,logit,simulate,wind"),
            (
                tr(
                    "Learns from a record how a farm's curtailment moves between bins, and how that depends on the "
                    "wind. It then simulates curtailment for a wind series. The variable is the wind speed."
                ),
                tr(
                    "A likelihood nearer to zero is better. If the model with wind does not beat the plain chain on "
                    "the held-out period, the wind tells little about your curtailment."
                ),
            ),
        )

    def parameters(self) -> list[declare.Parameter]:
        return [
            *series_parameters(),
            declare.text("CURTAILMENT", tr("Column of curtailment (%)"), tr("Empty takes the one whose name says so.")),
            input_parameter("WIND_INPUT", tr("Wind, if in another file"), optional=True),
            input_parameter("SCENARIO", tr("Wind to simulate for, if not the same"), optional=True),
            *declare.advanced(
                declare.text("BINS", tr("Upper limits of the bins (%)"), tr("The last bin has the rest."), "0,10,20"),
                declare.text(
                    "SCENARIO_VARIABLE", tr("Variable of the wind to simulate for"), tr("Empty takes all its speeds.")
                ),
                declare.whole("COUNT", tr("Number of replicates"), tr("For each wind series."), 1, 1),
                declare.hold_out(),
                declare.seed(),
            ),
            declare.series_output("OUTPUT", tr("Simulated curtailment")),
            declare.layer_output(
                "MATRIX", tr("Transitions"), tr("Counts and coefficients."), declare.ANY_TABLE, optional=True
            ),
            declare.report_output(),
        ]

    def returns(self) -> list[Any]:
        return [
            QgsProcessingOutputNumber("WIND_LIKELIHOOD", tr("Held-out log-likelihood with the wind")),
            QgsProcessingOutputNumber("CHAIN_LIKELIHOOD", tr("Held-out log-likelihood of the plain chain")),
        ]

    def compute(self, arguments: Arguments, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        limits, silent = parse_bins(arguments["BINS"]), progress.part(0.0, 0.0)
        table = other_series(arguments, "INPUT", arguments["CURTAILMENT"], silent, PERIOD)
        curtailed = table if arguments["CURTAILMENT"] else curtailment_column(table)
        wind_file = "WIND_INPUT" if arguments.is_given("WIND_INPUT") else "INPUT"
        wind = other_series(
            arguments, wind_file, wind_variable(arguments, progress, wind_file), silent, PERIOD, RANGE, CONVERSION
        )
        wind = wind.without(curtailed.names) if wind_file == "INPUT" else wind
        model = fit_curtailment(curtailed, wind, limits, arguments["HOLD_OUT"], progress)
        if arguments.is_given("SCENARIO"):
            variable = wind_variable(arguments, progress, "SCENARIO", "SCENARIO_VARIABLE")
            wind = other_series(arguments, "SCENARIO", variable, silent, RANGE, CONVERSION)
        simulated = simulate_curtailment(model, wind, arguments["COUNT"], arguments["SEED"], progress.part(0.0, 0.7))
        outputs.note(
            "INPUT", "VARIABLE", "START", "END", "MONTHS", "WIND_INPUT", "SCENARIO", "BINS", "HOLD_OUT", "SEED"
        )
        outputs.series("OUTPUT", simulated, progress.part(0.7, 1.0))
        columns = [
            new_field("from_bin", str, tr("From (%)")),
            new_field("to_bin", str, tr("To (%)")),
            new_field("count", int, tr("Transitions")),
            new_field("share", float, tr("Counted probability")),
            new_field("a", float, tr("Intercept")),
            new_field("b", float, tr("Slope on ln(speed)")),
        ]
        outputs.table("MATRIX", columns, model.transitions())
        outputs.report("REPORT", lambda: curtailment_report(model, outputs.record))
        for line in curtailment_lines(model):
            progress.info(line)
        return {"WIND_LIKELIHOOD": model.wind_likelihood, "CHAIN_LIKELIHOOD": model.chain_likelihood}
