"""chd:windstats: the Weibull distribution, memory, cycles and rose of each series of wind speed."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, get_type_hints

from qgis.core import QgsProcessingOutputNumber

from ...core.errors import ChdError
from ...core.progress import Progress
from ...core.reports.windstats_report import STATISTIC_TITLES, windstats_report
from ...core.scenarios.statistics import WindStatistics, mean_weibull, wind_statistics
from ...core.series.named_series import Series
from ...core.series.wind_columns import directions_from_components
from ..about import tr
from ..algorithm import About, ChdAlgorithm
from ..inputs import parameters as declare
from ..inputs.arguments import Arguments
from ..inputs.data_input import opened_input
from ..inputs.points_input import Points
from ..inputs.series_input import PERIOD, further_series, series_at_origins, series_parameters, wind_variable
from ..outputs import styles
from ..outputs.attributes import new_field
from ..outputs.run_outputs import Outputs


class WindStats(ChdAlgorithm):
    def about(self) -> About:
        return About(
            name="windstats",
            title=tr("Wind statistics"),
            group="scenarios",
            tags=tr("weibull,statistics,histogram,rose,autocorrelation,wind,speed"),
            help=(
                tr("Describes each series of wind speed, before you simulate from it or compare sites."),
                tr(
                    "The Weibull scale is a typical speed, in the input's units, and a low shape means that the speed "
                    "varies widely. Calms (speeds of zero) are counted apart. The decay says how fast the "
                    "autocorrelation falls: after 1 / decay hours it is down to 0.37. SHAPE and SCALE are means over "
                    "the series."
                ),
            ),
        )

    def parameters(self) -> list[declare.Parameter]:
        return [
            *series_parameters(),
            declare.text(
                "DIRECTION",
                tr("Column of wind direction"),
                tr(
                    "Where the wind comes from, in degrees, for the report's wind rose. If empty, the rose is drawn "
                    "only for an input with eastward and northward components."
                ),
            ),
            declare.layer_output(
                "OUTPUT",
                tr("Wind statistics"),
                tr("A row for each series: a point if its place is known, and otherwise a plain table."),
                declare.ANY_TABLE,
            ),
            declare.report_output(),
        ]

    def returns(self) -> list[Any]:
        return [
            QgsProcessingOutputNumber("SHAPE", tr("Weibull shape")),
            QgsProcessingOutputNumber("SCALE", tr("Weibull scale")),
        ]

    def compute(self, arguments: Arguments, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        variable = wind_variable(arguments, progress, except_column=arguments["DIRECTION"])
        directions = None
        with opened_input(arguments, outputs, progress, variable=variable) as source:
            speeds = series_at_origins(source, arguments, progress.part(0.0, 0.8))
            if outputs.is_wanted("REPORT"):
                directions = directions_from_components(source, speeds, progress)
        if arguments["DIRECTION"]:
            directions = _direction_columns(arguments, speeds, progress.part(0.8, 0.9))

        rows = wind_statistics(speeds, progress)
        _write_statistics(outputs, speeds, rows)
        outputs.report("REPORT", lambda: windstats_report(speeds, rows, directions, outputs.record))
        weibull = mean_weibull(rows)
        progress.info(f"Weibull shape {weibull.shape:.3f}, scale {weibull.scale:.5g} {speeds.units}")
        return {"SHAPE": weibull.shape, "SCALE": weibull.scale}


def _direction_columns(arguments: Arguments, speeds: Series, progress: Progress) -> Series:
    """The columns that DIRECTION names, at the times of the speeds."""
    if arguments["AGGREGATE"] != "none":
        raise ChdError(tr("Directions cannot be aggregated; set AGGREGATE to none, or leave DIRECTION empty."))
    directions = further_series(arguments, "INPUT", arguments["DIRECTION"], progress, sharing=PERIOD)
    if len(directions.names) not in (1, len(speeds.names)):
        raise ChdError(tr("DIRECTION needs one column for each series, or one for them all; name those."))
    return directions.at(speeds.times)


def _write_statistics(outputs: Outputs, speeds: Series, rows: Sequence[WindStatistics]) -> None:
    """As points if the series have places, and otherwise as a table."""
    kinds = get_type_hints(WindStatistics)
    fields = [new_field(name, kinds[name], title) for name, title in STATISTIC_TITLES.items()]
    columns = [[getattr(row, field.name()) for row in rows] for field in fields]
    if speeds.has_places:
        outputs.points("OUTPUT", Points.bare(speeds.lat, speeds.lon), list(zip(fields, columns)), styles.wind)
    else:
        outputs.table("OUTPUT", fields, zip(*columns))
