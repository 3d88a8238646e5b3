"""chd:correlogram"""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputBoolean, QgsProcessingOutputNumber

from ...core.correlation.correlogram import binned, correlogram, fit_lines
from ...core.correlation.curves import MODELS
from ...core.progress import Progress
from ...core.reports.correlogram_report import BIN_TITLES, correlogram_report
from ..about import tr
from ..algorithm import About, ChdAlgorithm
from ..inputs import parameters as declare
from ..inputs.area_input import extent_of
from ..inputs.arguments import Arguments
from ..inputs.data_input import opened_input
from ..inputs.data_parameters import reading_parameters
from ..inputs.method_parameters import level_parameter
from ..outputs.fields import new_field
from ..outputs.run_outputs import Outputs

_BIN_FIELDS = ("from_km", "to_km", "mean_km", "pairs", "rho", "rho_sd")


class Correlogram(ChdAlgorithm):
    def about(self) -> About:
        return About(
            "correlogram",
            tr("Pooled correlogram"),
            "distance",
            tr("correlogram,variogram,pairs,pooled,stations,nugget,exponential,chd,correlation"),
            (
                tr(
                    "Gives one CHD for a whole region, from the correlation of all pairs of stations or cells against "
                    "their distance. It suits a few stations better than a CHD for each."
                ),
                tr(
                    "Three curves are fitted. If their distances differ much, trust the one with the lowest RMSE; if a "
                    "distance is marked as extrapolated, no pair is that far apart, and it rests on the curve alone."
                ),
            ),
        )

    def parameters(self) -> list[declare.Parameter]:
        models = (tr("Halving, 2^(-d/D)"), tr("Exponential with a nugget"), tr("Stretched exponential"))
        return [
            *reading_parameters("DESEASONALISE", "SITES"),
            declare.choice(
                "MODEL", tr("Model"), tr("The curve whose distance is returned."), dict(zip(MODELS, models))
            ),
            declare.extent("EXTENT", tr("Extent"), tr("If empty, all of the data.")),
            *declare.advanced(
                declare.number(
                    "MAX_KM", tr("Greatest distance (km)"), tr("Pairs farther apart are left out."), None, 0.0
                ),
                declare.number(
                    "BIN_KM", tr("Bin width (km)"), tr("For the table; the fits use every pair."), None, 0.01
                ),
                level_parameter(),
                declare.seed(),
            ),
            declare.layer_output(
                "OUTPUT", tr("Correlogram"), tr("One row for each bin of distance."), declare.ANY_TABLE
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
        extent, level, seed = extent_of(arguments, "EXTENT"), arguments["LEVEL"], arguments["SEED"]
        with opened_input(arguments, outputs, progress) as source:
            pairs, fits = correlogram(source, extent, arguments["MAX_KM"], level, seed, progress)
        outputs.note("MODEL", "LEVEL", "MAX_KM", "SEED")
        chosen, bins = fits[arguments["MODEL"]], binned(pairs, fits, arguments["BIN_KM"])
        names = zip((*_BIN_FIELDS, *fits), (*BIN_TITLES, *fits))
        outputs.table(
            "OUTPUT", [new_field(name, int if name == "pairs" else float, alias) for name, alias in names], bins
        )
        outputs.report("REPORT", lambda: correlogram_report(pairs, fits, bins, level, outputs.record))
        for line in fit_lines(pairs, fits):
            progress.info(line)
        if chosen.is_extrapolated:
            progress.warn(tr("The CHD is extrapolated beyond the data: it rests on the model's shape."))
        return {
            "CHD_KM": chosen.chd_km,
            "SIGMA_KM": chosen.sigma_km,
            "RMSE": chosen.rmse,
            "EXTRAPOLATED": chosen.is_extrapolated,
        }
