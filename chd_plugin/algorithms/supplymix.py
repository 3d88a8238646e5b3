"""chd:supplymix: the amounts of wind and solar that meet the most load under a cap on curtailment."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ...core.errors import ChdError
from ...core.progress import Progress
from ...core.reports.supply_report import supply_report, supply_summary
from ...core.scenarios.supply_mix import WHOLE_RECORD, SupplyMixSettings, supply_mix
from ...core.scenarios.supply_roles import ROLES, columns_by_role, join_roles
from ...core.series.named_series import Series
from ..about import tr
from ..algorithm import About, ChdAlgorithm
from ..inputs import parameters as declare
from ..inputs.arguments import Arguments
from ..inputs.data_parameters import input_parameter
from ..inputs.series_input import PERIOD, VALID_RANGE, further_series, input_series, series_parameters
from ..outputs.run_outputs import Outputs


class SupplyMix(ChdAlgorithm):
    def about(self) -> About:
        return About(
            name="supplymix",
            title=tr("Scale wind and solar to a load"),
            group="scenarios",
            tags=tr("supply,mix,load,demand,wind,solar,baseload,curtailment,weights"),
            help=(
                tr(
                    "How much wind and solar would meet the most load, without curtailing more than a cap? The input "
                    "is one table, or a folder or pattern of tables that are joined on time."
                ),
                tr(
                    "The answer is two weights that multiply your series; if those are capacity factors, the weights "
                    "are capacities. There is no storage. A day is short when its supply is under a share of its load."
                ),
            ),
        )

    def parameters(self) -> list[declare.Parameter]:
        return [
            *series_parameters(),
            *_column_parameters(),
            declare.number(
                "CAP",
                tr("Most curtailment (%)"),
                tr("How much of the wind and solar output may go unused over the whole record. By default 10."),
                default=SupplyMixSettings.cap,
                least=0.0,
                most=99.9,
            ),
            *declare.advanced(*_advanced_parameters()),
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
        settings = arguments.options(SupplyMixSettings)
        if arguments["DESEASONALISE"]:
            raise ChdError(tr("Series without their cycles cannot meet a load; switch DESEASONALISE off."))
        by_role = _series_by_role(arguments, outputs, progress.part(0.0, 0.0))
        mix = supply_mix(join_roles(by_role, progress), settings, progress)

        outputs.record.update({role: series.names[0] for role, series in by_role.items()})
        outputs.note("SOLAR_INPUT", "LOAD_INPUT", "BASELOAD_INPUT", "CAP", "SHORT", "WEIGHT_STEP", "COUNT", "SEED")
        outputs.series("OUTPUT", mix.flows.as_series(), progress.part(1.0, 1.0))
        outputs.report("REPORT", lambda: supply_report(mix, outputs.record))
        progress.info(supply_summary(mix))
        scores = mix.scores[WHOLE_RECORD]
        return {
            "WIND_WEIGHT": mix.weights.wind,
            "SOLAR_WEIGHT": mix.weights.solar,
            "SHARE_MET": scores.share_met,
            "SHARE_CURTAILED": scores.share_curtailed,
            "DAYS_SHORT": scores.days_short,
        }


def _series_by_role(arguments: Arguments, outputs: Outputs, progress: Progress) -> dict[str, Series]:
    """Each role's series: from its own file, its named column, or the column whose name fits. Baseload is optional."""
    table = input_series(arguments, outputs, progress, convert="none", hub_height=None, power_curve="")
    by_role = {}
    in_the_table = {}
    for role in ROLES:
        column = arguments[role.upper()]
        file_parameter = f"{role.upper()}_INPUT"
        if arguments.is_given(file_parameter):
            by_role[role] = further_series(arguments, file_parameter, column, progress, sharing=PERIOD + VALID_RANGE)
        elif column:
            in_the_table[role] = table.only(column).names[0]  # as the table spells it
        elif role != "baseload":
            in_the_table[role] = ""
    for role, column in columns_by_role(in_the_table, table.names).items():
        by_role[role] = table.only(column)
    if arguments["CONVERT"] != "none":
        progress.info(tr("CONVERT applies to the wind alone."))
        # A lone series may come from a grid, and is then named after its origin and not after a variable.
        only_the_wind = {"variable": by_role["wind"].names[0]} if len(table.names) > 1 else {}
        by_role["wind"] = input_series(arguments, outputs, progress, **only_the_wind)
    return {role: by_role[role] for role in ROLES if role in by_role}


def _column_parameters() -> list[declare.Parameter]:
    return [
        declare.text(
            "WIND",
            tr("Column of wind"),
            tr("Wind output or capacity factor. If empty, the column with 'wind' in its name."),
        ),
        declare.text(
            "SOLAR",
            tr("Column of solar"),
            tr("Solar output or capacity factor. If empty, the column with 'solar' or 'pv' in its name."),
        ),
        declare.text(
            "LOAD",
            tr("Column of load"),
            tr("The demand to meet. If empty, the column with 'load' or 'demand' in its name, or the only one left."),
        ),
        declare.text(
            "BASELOAD",
            tr("Column of baseload"),
            tr("Supply that is neither scaled nor curtailed, in the load's units. If empty, there is none."),
        ),
    ]


def _advanced_parameters() -> list[declare.Parameter]:
    return [
        input_parameter("SOLAR_INPUT", tr("Solar, if in another file"), optional=True),
        input_parameter("LOAD_INPUT", tr("Load, if in another file"), optional=True),
        input_parameter("BASELOAD_INPUT", tr("Baseload, if in another file"), optional=True),
        declare.number(
            "SHORT",
            tr("A day is short under (% of its load)"),
            tr("A day (in UTC) counts as short if its total supply is under this share of its load. By default 90."),
            default=SupplyMixSettings.short,
            least=0.0,
        ),
        declare.number(
            "WEIGHT_STEP",
            tr("Step of the weights"),
            tr("Both weights are whole multiples of this. If empty, each has about three significant digits."),
            default=None,
            least=0.0,
        ),
        declare.whole(
            "COUNT",
            tr("Number of replicates"),
            tr("How many resampled records show the spread of the results in the report; 0 for none. By default 100."),
            default=SupplyMixSettings.count,
            least=0,
        ),
        declare.seed(),
    ]
