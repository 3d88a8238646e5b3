"""chd:points"""

from __future__ import annotations

from typing import Any

from ...core.errors import ChdError
from ...core.halving.points import Settings
from ...core.progress import Progress
from .. import parameters as declare
from ..about import tr
from ..algorithm import About, ChdAlgorithm
from ..arguments import Arguments
from ..origin_results import estimate_and_write, method_parameters, result_help, summary_outputs
from ..outputs import Outputs
from ..places import clicked_point, layer_points
from ..reading import opened_input, reading_parameters


class ChosenOrigins(ChdAlgorithm):
    def about(self) -> About:
        return About(
            "points",
            tr("CHD at chosen origins"),
            "distance",
            tr("chd,correlation,halving,distance,wind,solar,farm,site,click,buffer,netcdf,era5"),
            (
                tr(
                    "How far from these places does output stop rising and falling with them? "
                    "Give a layer of origins, or click one on the map. Each snaps to its nearest cell."
                ),
                *result_help(),
            ),
        )

    def parameters(self) -> list[declare.Parameter]:
        return [
            *reading_parameters(),
            declare.features(
                "ORIGINS",
                tr("Origins"),
                tr("Points in any CRS, or polygons for their centres. Their attributes are kept."),
                [declare.ANY_GEOMETRY],
            ),
            declare.point("ORIGIN", tr("Or one origin, clicked on the map"), optional=True),
            *method_parameters(),
        ]

    def returns(self) -> list[Any]:
        return summary_outputs()

    def compute(self, arguments: Arguments, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        if arguments.is_given("ORIGINS") and arguments.is_given("ORIGIN"):
            raise ChdError(tr("Both ORIGINS and ORIGIN are given; clear one of them."))
        origins = (
            clicked_point(arguments, "ORIGIN") if arguments.is_given("ORIGIN") else layer_points(arguments, "ORIGINS")
        )
        with opened_input(arguments, outputs, progress) as source:
            if origins is None:
                raise ChdError(tr("There is no origin; choose a layer as ORIGINS, or click the map for ORIGIN."))
            return estimate_and_write(source, origins, arguments.options(Settings), outputs, progress)
