"""chd:demo: synthetic weather to try the toolbox on."""

from __future__ import annotations

from typing import Any

from ...core.progress import Progress
from ...core.writing.demo_weather import DEMO_EXTENT, write_demo
from ..about import tr
from ..algorithm import About, ChdAlgorithm
from ..inputs import parameters as declare
from ..inputs.area_input import extent_of
from ..inputs.arguments import Arguments
from ..outputs.run_outputs import Outputs


class Demo(ChdAlgorithm):
    def about(self) -> About:
        return About(
            name="demo",
            title=tr("Make demo weather"),
            group="data",
            tags=tr("demo,synthetic,example,test,weather,netcdf,wind,solar"),
            help=(
                tr(
                    "Writes synthetic weather, so that you can try the toolbox without a download. Its variables are "
                    "capacity factors from 1 January 2020 on: windCF_on (onshore), windCF_off (offshore) and solarCF."
                ),
                tr(
                    "The wind's CHD runs from about 100 km over the Alps to about 450 km over the North Sea. "
                    "These are random numbers: draw no conclusion about real weather from them."
                ),
                tr(
                    "The default file takes 170 MB. A year of hours over greater Europe (extent -31,80,30,80, cells "
                    "of 0.25°, 8,784 steps of one hour) takes 9.4 GB."
                ),
            ),
        )

    def parameters(self) -> list[declare.Parameter]:
        return [
            *_size_parameters(),
            *declare.advanced(
                declare.flag(
                    "COMPRESS",
                    tr("Compress"),
                    tr("Makes the file smaller, and slower to read. By default, it is not compressed."),
                ),
                declare.seed(),
            ),
            declare.file_output(
                "OUTPUT",
                tr("Demo weather"),
                tr("The NetCDF file to write, which the other algorithms take as their weather data."),
                kinds="NetCDF (*.nc)",
            ),
        ]

    def compute(self, arguments: Arguments, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        write_demo(
            outputs.path("OUTPUT"),
            extent=extent_of(arguments, "EXTENT") or DEMO_EXTENT,
            cell_degrees=arguments["CELL_DEGREES"],
            steps=arguments["STEPS"],
            step_hours=arguments["STEP_HOURS"],
            compress=arguments["COMPRESS"],
            seed=arguments["SEED"],
            progress=progress,
        )
        return {}


def _size_parameters() -> list[declare.Parameter]:
    """The grid and the period."""
    return [
        declare.extent(
            "EXTENT",
            tr("Extent, by default Europe"),
            tr("The area that the weather covers. By default, 32 to 73 N and 16 W to 42 E."),
        ),
        declare.number(
            "CELL_DEGREES",
            tr("Cell size (degrees)"),
            tr("The width and height of each cell; ERA5 has 0.25. By default, 0.5."),
            default=0.5,
            least=0.01,
            most=30.0,
        ),
        declare.whole(
            "STEPS",
            tr("Time steps"),
            tr(
                "The length of the record. More steps give steadier correlations and a larger file. "
                "By default, 1,464, which is half a year of 3-hour steps."
            ),
            default=1464,
            least=1,
        ),
        declare.whole(
            "STEP_HOURS",
            tr("Hours between steps"),
            tr("The time from one step to the next; ERA5 has 1 hour. By default, 3."),
            default=3,
            least=1,
        ),
    ]
