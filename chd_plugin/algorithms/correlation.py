"""chd:correlation: one origin's correlation with every cell, as a raster."""

from __future__ import annotations

from typing import Any

from ...core.mapping.correlation_map import map_correlation
from ...core.progress import Progress
from ..about import tr
from ..algorithm import About, ChdAlgorithm
from ..inputs import parameters as declare
from ..inputs.arguments import Arguments
from ..inputs.data_input import opened_input
from ..inputs.data_parameters import reading_parameters
from ..inputs.points_input import clicked_point
from ..outputs import styles
from ..outputs.run_outputs import Outputs


class Correlation(ChdAlgorithm):
    def about(self) -> About:
        return About(
            name="correlation",
            title=tr("Correlation with one origin"),
            group="distance",
            tags=tr("correlation,pearson,field,raster,wind,solar,click,netcdf,era5"),
            help=(
                tr(
                    "Maps the correlation of every cell with one place. Use it to see what lies behind a CHD: in which "
                    "directions the correlation falls quickly, and where a second farm would balance the first."
                ),
                tr("Red cells rise and fall with the origin, white ones are unrelated, and blue ones run against it."),
            ),
        )

    def parameters(self) -> list[declare.Parameter]:
        return [
            *reading_parameters("DESEASONALISE"),
            declare.point("ORIGIN", tr("Origin, clicked on the map")),
            declare.raster_output("OUTPUT", tr("Correlation")),
        ]

    def compute(self, arguments: Arguments, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        origin = clicked_point(arguments, "ORIGIN")
        with opened_input(arguments, outputs, progress) as source:
            raster = map_correlation(source, origin.lat[0], origin.lon[0], progress)
        outputs.raster("OUTPUT", raster, styles.correlation)
        return {}
