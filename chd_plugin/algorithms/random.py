"""chd:random: the CHD at origins drawn at random from a region."""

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

_DEFAULT_COUNT = 100
#: Where the progress bar stands once the origins are drawn, which as a rule reads only the first time steps.
_DRAWN_AT = 0.05


class RandomOrigins(ChdAlgorithm):
    def about(self) -> About:
        return About(
            name="random",
            title=tr("CHD at random origins"),
            group="distance",
            tags=tr("chd,correlation,halving,distance,wind,solar,random,sample,europe,buffer,netcdf,era5"),
            help=(
                tr(
                    "Surveys a region. It draws cells at random, the origins, and finds how far from each one wind or "
                    "solar output stops rising and falling with it."
                ),
                *result_help(),
            ),
        )

    def parameters(self) -> list[declare.Parameter]:
        return [
            *reading_parameters("DESEASONALISE"),
            declare.whole(
                "COUNT",
                tr("Number of origins"),
                tr("How many different cells to draw, among those that have data. By default, {}.").format(
                    _DEFAULT_COUNT
                ),
                default=_DEFAULT_COUNT,
                least=1,
            ),
            *declare.area(),
            *method_parameters(),
        ]

    def returns(self) -> list[Any]:
        return summary_outputs()

    def compute(self, arguments: Arguments, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        settings = arguments.options(Settings)
        extent = extent_of(arguments, "EXTENT")
        mask = mask_of(arguments, "MASK")
        drawing = progress.part(0.0, _DRAWN_AT)
        estimating = progress.part(_DRAWN_AT, 1.0)
        with opened_input(arguments, outputs, progress) as source:
            cells = draw_origins(source, arguments["COUNT"], extent, mask, settings.seed, drawing)
            return estimate_and_write(source, cells, None, settings, outputs, estimating)
