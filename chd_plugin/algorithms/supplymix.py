"""chd:supplymix"""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ...core.errors import ChdError
from ...core.progress import Progress
from ...core.reports.scenario_reports import supply_lines, supply_report
from ...core.scenarios.supply_mix import ROLES, Mixing, join_roles, name_for, supply_mix
from ..about import tr
from ..algorithm import About, ChdAlgorithm
from ..inputs import parameters as declare
from ..inputs.arguments import Arguments
from ..inputs.data_parameters import input_parameter
from ..inputs.series_input import PERIOD, RANGE, input_series, other_series, series_parameters
from ..outputs.run_outputs import Outputs


class SupplyMix(ChdAlgorithm):
    def about(self) -> About:
        return About(
            "supplymix",
            tr("Scale wind and solar to a load"),
            "scenarios",
            tr("supply,mix,load,demand,wind,solar,baseload,curtailment,weights"),
            (
                tr(
                    "How much wind and solar would meet the most load, without curtailing more than a cap? The input "
                    "is one table, or a folder or pattern of tables that are joined on time."
                ),
                tr(
                    "The weights multiply your series: for capacity factors they are capacities. There is no "
                    "storage. A day is short when its supply is under a share of its load."
                ),
            ),
        )

    def parameters(self) -> list[declare.Parameter]:
        guessed = tr("Empty takes the one whose name says so.")
        return [
            *series_parameters(),
            declare.text("WIND", tr("Column of wind"), guessed),
            declare.text("SOLAR", tr("Column of solar"), guessed),
            declare.text("LOAD", tr("Column of load"), guessed),
            declare.text("BASELOAD", tr("Column of baseload"), tr("Supply that is neither scaled nor curtailed.")),
            declare.number(
                "CAP", tr("Most curtailment (%)"), tr("Of the wind and solar output."), Mixing.cap, 0.0, 99.9
            ),
            *declare.advanced(
                input_parameter("SOLAR_INPUT", tr("Solar, if in another file"), optional=True),
                input_parameter("LOAD_INPUT", tr("Load, if in another file"), optional=True),
                input_parameter("BASELOAD_INPUT", tr("Baseload, if in another file"), optional=True),
                declare.number(
                    "SHORT", tr("A day is short under (% of its load)"), tr("By UTC days."), Mixing.short, 0.0
                ),
                declare.number("WEIGHT_STEP", tr("Step of the weights"), tr("If empty, three digits."), None, 0.0),
                declare.whole("COUNT", tr("Number of replicates"), tr("For the spread; 0 for none."), Mixing.count, 0),
                declare.seed(),
            ),
            declare.series_output("OUTPUT", tr("Supply and load")),
            declare.report_output(),
        ]

    def returns(self) -> list[Any]:
        return [
            QgsProcessingOutputNumber("WIND_WEIGHT", tr("Weight of wind")),
            QgsProcessingOutputNumber("SOLAR_WEIGHT", tr("Weight of solar")),
            QgsProcessingOutputNumber("SHARE_MET", tr("Share of the load that is met")),
            QgsProcessingOutputNumber("SHARE_CURTAILED", tr("Share of wind and solar that is curtailed")),
            QgsProcessingOutputNumber("DAYS_SHORT", tr("Days short")),
        ]

    def compute(self, arguments: Arguments, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        settings, silent, given = arguments.options(Mixing), progress.part(0.0, 0.0), {}
        if arguments["DESEASONALISE"]:
            raise ChdError(tr("Anomalies cannot meet a load; switch DESEASONALISE off."))
        table = input_series(arguments, outputs, silent, convert="none", hub_height=None, power_curve="")
        for role in ROLES:
            column, own_file = arguments[role.upper()], f"{role.upper()}_INPUT"
            if arguments.is_given(own_file):
                given[role] = other_series(arguments, own_file, column, silent, PERIOD, RANGE)
            elif column or role != "baseload":
                given[role] = table.only(column or name_for(role, table.names))
        if arguments["CONVERT"] != "none":
            progress.info(tr("CONVERT applies to the wind alone."))
            own = {"variable": given["wind"].names[0]} if len(table.names) > 1 else {}
            given["wind"] = input_series(arguments, outputs, silent, **own)
        outputs.record.update({role: series.names[0] for role, series in given.items()})
        outputs.note("SOLAR_INPUT", "LOAD_INPUT", "BASELOAD_INPUT", "CAP", "SHORT", "WEIGHT_STEP", "COUNT", "SEED")
        mix = supply_mix(join_roles(given, progress), settings, progress)
        outputs.series("OUTPUT", mix.flows, progress.part(1.0, 1.0))
        outputs.report("REPORT", lambda: supply_report(mix, outputs.record))
        progress.info(*supply_lines(mix))
        return dict(
            zip(
                ("WIND_WEIGHT", "SOLAR_WEIGHT", "SHARE_MET", "SHARE_CURTAILED", "DAYS_SHORT"),
                (*mix.weights, *mix.scores[0]),
            )
        )
