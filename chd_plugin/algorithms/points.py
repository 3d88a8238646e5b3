"""chd:points: the CHD at origins that the user chooses, or at every station of a table."""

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
            name="points",
            title=tr("CHD at chosen origins"),
            group="distance",
            tags=tr("chd,correlation,halving,distance,wind,solar,farm,site,click,buffer,netcdf,era5"),
            help=(
                tr(
                    "Finds how far from each of your places, the origins, wind or solar output stops rising and "
                    "falling with it. Give a layer of origins, or click one on the map. Each takes the data of its "
                    "nearest cell, and keeps its attributes."
                ),
                tr("For a table of stations, give their sites and leave the origins empty: each station is then one."),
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
        origins = origins_of(arguments)
        settings = arguments.options(Settings)
        with opened_input(arguments, outputs, progress) as source:
            if origins is None:
                cells = all_stations(source)
            else:
                cells = locate_origins(source, origins.lat, origins.lon, progress)
            return estimate_and_write(source, cells, origins, settings, outputs, progress)
