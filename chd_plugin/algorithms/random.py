"""chd:random"""

from __future__ import annotations

from typing import Any

from ...core.halving.estimators import Settings
from ...core.halving.random_origins import draw_origins
from ...core.progress import Progress
from ..about import tr
from ..algorithm import About, ChdAlgorithm
from ..inputs import parameters as declare
from ..inputs.area_input import extent_of, mask_of
from ..inputs.arguments import Arguments
from ..inputs.data_input import opened_input
from ..inputs.data_parameters import reading_parameters
from ..inputs.method_parameters import method_parameters, result_help
from ..outputs.origin_results import estimate_and_write, summary_outputs
from ..outputs.run_outputs import Outputs


class RandomOrigins(ChdAlgorithm):
    def about(self) -> About:
        return About(
            "random",
            tr("CHD at random origins"),
            "distance",
            tr("chd,correlation,halving,distance,wind,solar,random,sample,europe,buffer,netcdf,era5"),
            (
                tr("Surveys a region: draws distinct cells that have data, and finds the CHD of each."),
                *result_help(),
            ),
        )

    def parameters(self) -> list[declare.Parameter]:
        return [
            *reading_parameters("DESEASONALISE"),
            declare.whole(
                "COUNT", tr("Number of origins"), tr("Fewer are drawn only if fewer cells have data."), 100, 1
            ),
            *declare.area(),
            *method_parameters(),
        ]

    def returns(self) -> list[Any]:
        return summary_outputs()

    def compute(self, arguments: Arguments, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        settings = arguments.options(Settings)
        extent, mask = extent_of(arguments, "EXTENT"), mask_of(arguments, "MASK")
        with opened_input(arguments, outputs, progress) as source:
            cells = draw_origins(source, arguments["COUNT"], extent, mask, settings.seed, progress.part(0.0, 0.05))
            return estimate_and_write(source, cells, None, settings, outputs, progress.part(0.05, 1.0))
