"""chd:windstats"""

from __future__ import annotations

from dataclasses import astuple, fields
from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ...core.errors import ChdError
from ...core.progress import Progress
from ...core.reports.windstats_report import STATISTIC_TITLES, windstats_report
from ...core.scenarios.statistics import WindStatistics, mean_fit, wind_statistics
from ...core.series.wind_columns import directions_from_components
from ..about import tr
from ..algorithm import About, ChdAlgorithm
from ..inputs import parameters as declare
from ..inputs.arguments import Arguments
from ..inputs.data_input import opened_input
from ..inputs.points_input import Points
from ..inputs.series_input import PERIOD, other_series, series_at_origins, series_parameters, wind_variable
from ..outputs import styles
from ..outputs.fields import new_field
from ..outputs.run_outputs import Outputs


class WindStats(ChdAlgorithm):
    def about(self) -> About:
        return About(
            "windstats",
            tr("Wind statistics"),
            "scenarios",
            tr("weibull,statistics,histogram,rose,autocorrelation,wind,speed"),
            (
                tr("Describes each series of wind speed, before you simulate from it or compare sites."),
                tr(
                    "The Weibull scale is a typical speed, in the input's units, and a low shape means a changeable "
                    "site. Calms are counted apart. The decay says how fast the wind forgets: its inverse is a time in "
                    "hours. SHAPE and SCALE are means over the series."
                ),
            ),
        )

    def parameters(self) -> list[declare.Parameter]:
        return [
            *series_parameters(),
            declare.text(
                "DIRECTION", tr("Column of wind direction"), tr("In degrees, for the rose. Components need none.")
            ),
            declare.layer_output(
                "OUTPUT", tr("Wind statistics"), tr("Points, where places are known."), declare.ANY_TABLE
            ),
            declare.report_output(),
        ]

    def returns(self) -> list[Any]:
        return [
            QgsProcessingOutputNumber("SHAPE", tr("Weibull shape")),
            QgsProcessingOutputNumber("SCALE", tr("Weibull scale")),
        ]

    def compute(self, arguments: Arguments, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        variable = wind_variable(arguments, progress, but=arguments["DIRECTION"])
        with opened_input(arguments, outputs, progress, variable=variable) as source:
            series = series_at_origins(source, arguments, progress.part(0.0, 0.8))
            directions = directions_from_components(source, series, progress) if outputs.is_wanted("REPORT") else None
        if arguments["DIRECTION"]:
            directions = other_series(arguments, "INPUT", arguments["DIRECTION"], progress.part(0.8, 0.9), PERIOD).at(
                series.times
            )
            if arguments["AGGREGATE"] != "none" or len(directions.names) not in (1, len(series.names)):
                raise ChdError(tr("DIRECTION needs one column for each series, and no AGGREGATE; change or clear it."))
        rows = wind_statistics(series, progress)
        kinds = {"str": str, "int": int, "float": float}
        columns = [
            new_field(f.name, kinds[str(f.type)], alias) for f, alias in zip(fields(WindStatistics), STATISTIC_TITLES)
        ]
        if series.has_places:
            by_column = list(zip(columns, zip(*map(astuple, rows))))
            outputs.points("OUTPUT", Points.bare(series.lat, series.lon), by_column, styles.wind)
        else:
            outputs.table("OUTPUT", columns, map(astuple, rows))
        outputs.report("REPORT", lambda: windstats_report(series, rows, directions, outputs.record))
        shape, scale = mean_fit(rows)
        progress.info(f"Weibull shape {shape:.3f}, scale {scale:.5g} {series.units}")
        return {"SHAPE": shape, "SCALE": scale}
