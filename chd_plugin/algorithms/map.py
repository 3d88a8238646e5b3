"""chd:map: the exact CHD of every cell, as a raster."""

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
            name="map",
            title=tr("CHD map"),
            group="distance",
            tags=tr("chd,correlation,halving,distance,wind,solar,map,raster,exact,europe,netcdf,era5,dask"),
            help=(
                tr(
                    "Maps the exact Correlation Halving Distance of every cell: how far from it the mean correlation "
                    "falls to 0.5. Where it is short, farms close together already even each other out."
                ),
                tr(
                    "Band chd_km is that distance. Band coverage is the share of the circle at that distance that has "
                    "data; where it is well under 1, the edge of the data affects the result. Band mean is the mean "
                    "of the cell's series. A cell is no-data if its series is constant or empty, or if its "
                    "correlation never falls to the level; the log counts those. If that is every cell, the run "
                    "stops and says why."
                ),
            ),
        )

    def parameters(self) -> list[declare.Parameter]:
        return [
            *reading_parameters("DESEASONALISE"),
            declare.extent(
                "EXTENT",
                tr("Extent, by default Europe"),
                tr(
                    "The cells to map; their circles also use the data outside it. "
                    "By default, the part of the data in Europe, or all of it if it lies elsewhere."
                ),
            ),
            *declare.advanced(
                level_parameter(),
                declare.text(
                    "SCHEDULER",
                    tr("Dask scheduler"),
                    tr(
                        "Spreads the work over the Dask cluster at this address, such as tcp://127.0.0.1:8786. Its "
                        "workers must see the input at the same path. By default, this computer does the work."
                    ),
                ),
            ),
            declare.raster_output("OUTPUT", tr("CHD map")),
        ]

    def compute(self, arguments: Arguments, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        extent = extent_of(arguments, "EXTENT")
        reading = reading_of(arguments)
        with (
            opened_input(arguments, outputs, progress) as source,
            workers_for(source, reading, arguments["SCHEDULER"], progress) as workers,
        ):
            raster = map_chd(source, extent, arguments["LEVEL"], workers, progress)
        outputs.raster("OUTPUT", raster, styles.surface(raster))
        return {}
