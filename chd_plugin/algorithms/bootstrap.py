"""chd:bootstrap: close variants of a record, and how far they depart from it."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ...core.progress import Progress
from ...core.reports.bootstrap_report import bootstrap_report
from ...core.scenarios.bootstrap import BootstrapSettings, bootstrap
from ...core.scenarios.replicate_statistics import departures_by_series, mean_departures
from ..about import tr
from ..algorithm import About, ChdAlgorithm
from ..inputs import parameters as declare
from ..inputs.arguments import Arguments
from ..inputs.series_input import input_series, series_parameters
from ..outputs.run_outputs import Outputs


class Bootstrap(ChdAlgorithm):
    def about(self) -> About:
        return About(
            name="bootstrap",
            title=tr("Resample series"),
            group="scenarios",
            tags=tr("bootstrap,resample,replicates,sensitivity,sbb,nnlb,wind,solar,load"),
            help=(
                tr(
                    "Makes close variants of a record, to test how robust a plan is. Each value is replaced by one "
                    "from a moment at which the series ran similarly, so the variants keep the record's seasons and "
                    "weather."
                ),
                tr(
                    "A larger window and pool give variants that differ more. They show small changes within this "
                    "record, not how other years differ. The returned numbers are means over the series and replicates."
                ),
            ),
        )

    def parameters(self) -> list[declare.Parameter]:
        return [
            *series_parameters(),
            *_method_parameters(),
            *declare.advanced(*_advanced_parameters()),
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
        settings = arguments.options(BootstrapSettings)
        series = input_series(arguments, outputs, progress.part(0.0, 0.2))
        replicates = bootstrap(series, settings, progress.part(0.2, 0.4))
        departures = departures_by_series(replicates, arguments["PERIOD_HOURS"], arguments["THRESHOLD"])

        outputs.note("METHOD", "WINDOW", "POOL", "COUNT", "INCLUDE_SELF", "JOINT", "PERIOD_HOURS", "THRESHOLD", "SEED")
        outputs.series("OUTPUT", replicates.as_series(), progress.part(0.4, 1.0))
        outputs.report("REPORT", lambda: bootstrap_report(replicates, departures, outputs.record))
        means = mean_departures(departures)
        return {
            "MEAN_RATIO": means.mean_ratio,
            "UNDER_PER_YEAR": means.under_per_year,
            "OVER_PER_YEAR": means.over_per_year,
        }


def _method_parameters() -> list[declare.Parameter]:
    return [
        declare.choice(
            "METHOD",
            tr("Method"),
            tr(
                "How similar moments are found. The symmetric block, the default, compares the steps around each "
                "value. The lagged method compares only those before it, and so can put sunshine in the night."
            ),
            {"sbb": tr("Symmetric block"), "nnlb": tr("Nearest-neighbour lagged")},
        ),
        declare.whole(
            "WINDOW",
            tr("Window (steps)"),
            tr("How many steps are compared; an odd number for the symmetric block. By default 5."),
            default=BootstrapSettings.window,
            least=1,
        ),
        declare.whole(
            "POOL",
            tr("Pool"),
            tr("How many of the most similar moments each value is drawn from. By default 20."),
            default=BootstrapSettings.pool,
            least=1,
        ),
        declare.whole(
            "COUNT",
            tr("Number of replicates"),
            tr("How many variants to make of each series. By default 100."),
            default=BootstrapSettings.count,
            least=1,
        ),
    ]


def _advanced_parameters() -> list[declare.Parameter]:
    return [
        declare.flag(
            "INCLUDE_SELF",
            tr("A value is in its own pool"),
            tr("Lets a value be drawn for its own moment, and so stay as it was. On by default."),
            default=BootstrapSettings.include_self,
        ),
        declare.flag(
            "JOINT",
            tr("Resample the series together"),
            tr(
                "Draws all series from the same moment, which keeps their correlation. Each then matches less "
                "closely, so use it for a few series only. Off by default."
            ),
        ),
        declare.number(
            "PERIOD_HOURS",
            tr("Period (hours)"),
            tr("Each variant's total is compared with the record's over periods of this length. By default 24."),
            default=24.0,
            least=0.0,
        ),
        declare.number(
            "THRESHOLD",
            tr("Threshold (%)"),
            tr("A period counts as under or over if its total is more than this far from the record's. By default 5."),
            default=5.0,
            least=0.0,
        ),
        declare.seed(),
    ]
