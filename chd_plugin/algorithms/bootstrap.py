"""chd:bootstrap"""

from __future__ import annotations

from statistics import fmean
from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ...core.progress import Progress
from ...core.reports.scenario_reports import bootstrap_report
from ...core.scenarios.bootstrap import BOOTSTRAPS, Resampling, bootstrap, departures
from ..about import tr
from ..algorithm import About, ChdAlgorithm
from ..inputs import parameters as declare
from ..inputs.arguments import Arguments
from ..inputs.series_input import input_series, series_parameters
from ..outputs.run_outputs import Outputs


class Bootstrap(ChdAlgorithm):
    def about(self) -> About:
        return About(
            "bootstrap",
            tr("Resample series"),
            "scenarios",
            tr("bootstrap,resample,replicates,sensitivity,sbb,nnlb,wind,solar,load"),
            (
                tr(
                    "Makes close variants of a record, to test how robust a plan is. Each value is replaced by one "
                    "from a moment with a similar course, so the variants keep the record's seasons and weather."
                ),
                tr(
                    "A larger window and pool give wider variants. They show small changes within this record, not "
                    "how other years differ. The returned numbers are means over the series and replicates."
                ),
            ),
        )

    def parameters(self) -> list[declare.Parameter]:
        methods = (tr("Symmetric block"), tr("Nearest-neighbour lagged"))
        return [
            *series_parameters(),
            declare.choice(
                "METHOD", tr("Method"), tr("The lagged one can put sun in the night."), dict(zip(BOOTSTRAPS, methods))
            ),
            declare.whole("WINDOW", tr("Window (steps)"), tr("Around each value, or before it."), Resampling.window, 1),
            declare.whole("POOL", tr("Pool"), tr("How many similar moments to draw from."), Resampling.pool, 1),
            declare.whole("COUNT", tr("Number of replicates"), tr("For each series."), Resampling.count, 1),
            *declare.advanced(
                declare.flag("INCLUDE_SELF", tr("A value is in its own pool"), tr("As in the paper."), True),
                declare.flag(
                    "JOINT",
                    tr("Resample the series together"),
                    tr("Their correlation then survives, but each matches less closely; use it for a few series."),
                ),
                declare.number("PERIOD_HOURS", tr("Period (hours)"), tr("Over which totals are compared."), 24.0, 0.0),
                declare.number(
                    "THRESHOLD", tr("Threshold (%)"), tr("How far a total must fall short or exceed."), 5.0, 0.0
                ),
                declare.seed(),
            ),
            declare.series_output("OUTPUT", tr("Replicates")),
            declare.report_output(),
        ]

    def returns(self) -> list[Any]:
        return [
            QgsProcessingOutputNumber("MEAN_RATIO", tr("The replicates' mean over the original's")),
            QgsProcessingOutputNumber("UNDER_PER_YEAR", tr("Periods a year under the threshold")),
            QgsProcessingOutputNumber("OVER_PER_YEAR", tr("Periods a year over the threshold")),
        ]

    def compute(self, arguments: Arguments, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        settings, series = arguments.options(Resampling), input_series(arguments, outputs, progress.part(0.0, 0.2))
        table, replicates = bootstrap(series, settings, progress.part(0.2, 0.4))
        found = [
            departures(original, drawn, series.times, arguments["PERIOD_HOURS"], arguments["THRESHOLD"])
            for original, drawn in zip(series.values.T, replicates.swapaxes(0, 1))
        ]
        outputs.note("METHOD", "WINDOW", "POOL", "COUNT", "INCLUDE_SELF", "JOINT", "PERIOD_HOURS", "THRESHOLD", "SEED")
        outputs.series("OUTPUT", table, progress.part(0.4, 1.0))
        outputs.report("REPORT", lambda: bootstrap_report(series, replicates, found, outputs.record))
        names = ("mean_ratio", "under_per_year", "over_per_year")
        return {name.upper(): fmean(getattr(own, name).mean() for own in found) for name in names}
