"""chd:map"""

from __future__ import annotations

from typing import Any

from ...core.mapping.chd_map import map_chd
from ...core.mapping.workers import workers_for
from ...core.progress import Progress
from ..about import tr
from ..algorithm import About, ChdAlgorithm
from ..inputs import parameters as declare
from ..inputs.area_input import extent_of
from ..inputs.arguments import Arguments
from ..inputs.data_input import opened_input, reading_of
from ..inputs.data_parameters import reading_parameters
from ..inputs.method_parameters import level_parameter
from ..outputs import styles
from ..outputs.run_outputs import Outputs


class Map(ChdAlgorithm):
    def about(self) -> About:
        return About(
            "map",
            tr("CHD map"),
            "distance",
            tr("chd,correlation,halving,distance,wind,solar,map,raster,exact,europe,netcdf,era5,dask"),
            (
                tr(
                    "Maps the exact Correlation Halving Distance of every cell: how far from it the mean correlation "
                    "falls to 0.5. Where it is short, farms close together already even each other out."
                ),
                tr(
                    "Band chd_km is that distance. Band coverage is the share of the circle that has data; well "
                    "under 1, the data's edge shapes the result. Band mean is the series' mean. A cell that is "
                    "constant, or never reaches the level, is no-data, and the log counts those."
                ),
            ),
        )

    def parameters(self) -> list[declare.Parameter]:
        return [
            *reading_parameters("DESEASONALISE"),
            declare.extent(
                "EXTENT",
                tr("Extent, by default Europe"),
                tr("If empty, the part of the data in Europe, or all of it if it lies elsewhere."),
            ),
            *declare.advanced(
                level_parameter(),
                declare.text(
                    "SCHEDULER",
                    tr("Dask scheduler"),
                    tr("An address such as tcp://127.0.0.1:8786. Its workers must see the input at the same path."),
                ),
            ),
            declare.raster_output("OUTPUT", tr("CHD map")),
        ]

    def compute(self, arguments: Arguments, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        extent = extent_of(arguments, "EXTENT")
        reading, cluster = reading_of(arguments), arguments["SCHEDULER"]
        with (
            opened_input(arguments, outputs, progress) as source,
            workers_for(source, reading, cluster, progress) as workers,
        ):
            raster = map_chd(source, extent, arguments["LEVEL"], workers, progress)
        outputs.raster("OUTPUT", raster, styles.surface(raster))
        return {}
