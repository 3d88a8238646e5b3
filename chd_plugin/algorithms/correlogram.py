"""chd:correlogram: one CHD for a region, from all pairs of its places."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsField, QgsProcessingOutputBoolean, QgsProcessingOutputNumber

from ...core.correlation.correlogram import CorrelogramSettings, pooled_correlogram
from ...core.correlation.distance_bins import BIN_TITLES
from ...core.progress import Progress
from ...core.reports.correlogram_report import correlogram_report
from ..about import tr
from ..algorithm import About, ChdAlgorithm
from ..inputs import parameters as declare
from ..inputs.area_input import extent_of
from ..inputs.arguments import Arguments
from ..inputs.data_input import opened_input
from ..inputs.data_parameters import reading_parameters
from ..inputs.method_parameters import level_parameter
from ..outputs.attributes import new_field
from ..outputs.run_outputs import Outputs


class Correlogram(ChdAlgorithm):
    def about(self) -> About:
        return About(
            name="correlogram",
            title=tr("Pooled correlogram"),
            group="distance",
            tags=tr("correlogram,variogram,pairs,pooled,stations,nugget,exponential,chd,correlation"),
            help=(
                tr(
                    "Gives one CHD for a whole region, from the correlation of all pairs of stations or cells against "
                    "their distance. With only a few stations, this is more reliable than a CHD for each."
                ),
                tr(
                    "Three curves are fitted. If their CHDs differ much, trust the one with the lowest RMSE. A CHD "
                    "that is marked as extrapolated lies outside the pairs' distances, and rests on the curve alone."
                ),
            ),
        )

    def parameters(self) -> list[declare.Parameter]:
        return [
            *reading_parameters("DESEASONALISE", "SITES"),
            declare.choice(
                "MODEL",
                tr("Model"),
                tr("The curve whose CHD is returned; the table and report show all three. By default, halving."),
                {
                    "halving": tr("Halving, 2^(-d/D)"),
                    "nugget": tr("Exponential with a nugget"),
                    "stretched": tr("Stretched exponential"),
                },
            ),
            declare.extent(
                "EXTENT", tr("Extent"), tr("Only the places in this box are paired. By default, all of the data.")
            ),
            *declare.advanced(
                declare.number(
                    "MAX_KM",
                    tr("Greatest distance (km)"),
                    tr("Pairs that are farther apart are left out. By default, all pairs are used."),
                    None,
                    0.0,
                ),
                declare.number(
                    "BIN_KM",
                    tr("Bin width (km)"),
                    tr(
                        "The range of distance in each row of the table; it does not affect the fits. "
                        "By default, a round width that gives up to about 40 rows."
                    ),
                    None,
                    0.01,
                ),
                level_parameter(),
                declare.seed(),
            ),
            declare.layer_output(
                "OUTPUT", tr("Correlogram"), tr("A table with one row for each bin of distance."), declare.ANY_TABLE
            ),
            declare.report_output(),
        ]

    def returns(self) -> list[Any]:
        return [
            QgsProcessingOutputNumber("CHD_KM", tr("CHD by the chosen model (km)")),
            QgsProcessingOutputNumber("SIGMA_KM", tr("Its standard error (km)")),
            QgsProcessingOutputNumber("RMSE", tr("RMSE of the model's correlations")),
            QgsProcessingOutputBoolean("EXTRAPOLATED", tr("The CHD lies beyond the data")),
        ]

    def compute(self, arguments: Arguments, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        settings = CorrelogramSettings(
            extent=extent_of(arguments, "EXTENT"),
            level=arguments["LEVEL"],
            seed=arguments["SEED"],
            max_km=arguments["MAX_KM"],
            bin_km=arguments["BIN_KM"],
        )
        with opened_input(arguments, outputs, progress) as source:
            correlogram = pooled_correlogram(source, settings, progress)

        outputs.note("MODEL", "LEVEL", "MAX_KM", "SEED")
        outputs.table("OUTPUT", _bin_fields(), [distance_bin.row() for distance_bin in correlogram.bins])
        outputs.report("REPORT", lambda: correlogram_report(correlogram, outputs.record))
        for line in correlogram.summary_lines():
            progress.info(line)

        chosen = correlogram.fits[arguments["MODEL"]]
        if chosen.is_extrapolated:
            progress.warn(tr("The CHD is extrapolated beyond the data: it rests on the model's shape."))
        return {
            "CHD_KM": chosen.chd_km,
            "SIGMA_KM": chosen.sigma_km,
            "RMSE": chosen.rmse,
            "EXTRAPOLATED": chosen.is_extrapolated,
        }


def _bin_fields() -> list[QgsField]:
    fields = []
    for name, title in BIN_TITLES.items():
        kind = int if name == "pairs" else float
        fields.append(new_field(name, kind, title))
    return fields
