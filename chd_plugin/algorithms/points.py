"""chd:points"""

from __future__ import annotations

from typing import Any

from ...core.halving.estimators import Settings
from ...core.halving.points import all_stations, locate_origins
from ...core.progress import Progress
from ..about import tr
from ..algorithm import About, ChdAlgorithm
from ..inputs import parameters as declare
from ..inputs.arguments import Arguments
from ..inputs.data_input import opened_input
from ..inputs.data_parameters import reading_parameters
from ..inputs.method_parameters import method_parameters, result_help
from ..inputs.points_input import origins_of
from ..outputs.origin_results import estimate_and_write, summary_outputs
from ..outputs.run_outputs import Outputs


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
                    "Give a layer of origins, or click one on the map. Each snaps to its nearest cell, and "
                    "keeps its attributes."
                ),
                tr("For a table of stations, give their sites and leave the origins empty."),
                *result_help(),
            ),
        )

    def parameters(self) -> list[declare.Parameter]:
        return [
            *reading_parameters("DESEASONALISE", "SITES"),
            *declare.origins(),
            *method_parameters(),
        ]

    def returns(self) -> list[Any]:
        return summary_outputs()

    def compute(self, arguments: Arguments, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        origins, settings = origins_of(arguments), arguments.options(Settings)
        with opened_input(arguments, outputs, progress) as source:
            cells = locate_origins(source, origins.lat, origins.lon, progress) if origins else all_stations(source)
            return estimate_and_write(source, cells, origins, settings, outputs, progress)
