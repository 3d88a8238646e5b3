"""chd:demo"""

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
            "demo",
            tr("Make demo weather"),
            "data",
            tr("demo,synthetic,example,test,weather,netcdf,wind,solar"),
            (
                tr(
                    "Writes synthetic weather, so that you can try the toolbox without a download. Its variables are "
                    "the capacity factors windCF_on, windCF_off and solarCF, from 1 January 2020 on."
                ),
                tr(
                    "The wind's CHD runs from about 100 km over the Alps to about 450 km over the North Sea. "
                    "These are random numbers: draw no conclusion about real weather from them."
                ),
                tr(
                    "The default file takes 170 MB. The thesis's size (extent -31,80,30,80, cells of 0.25°, "
                    "8,784 steps of one hour) takes 9.4 GB."
                ),
            ),
        )

    def parameters(self) -> list[declare.Parameter]:
        return [
            declare.extent("EXTENT", tr("Extent, by default Europe"), tr("If empty, 32 to 73 N and 16 W to 42 E.")),
            declare.number("CELL_DEGREES", tr("Cell size (degrees)"), tr("ERA5 has 0.25."), 0.5, 0.01, 30.0),
            declare.whole("STEPS", tr("Time steps"), tr("More steps give steadier correlations."), 1464, 1),
            declare.whole("STEP_HOURS", tr("Hours between steps"), tr("ERA5 has 1."), 3, 1),
            *declare.advanced(
                declare.flag("COMPRESS", tr("Compress"), tr("A smaller file that is slower to read.")),
                declare.seed(),
            ),
            declare.file_output("OUTPUT", tr("Demo weather"), tr("A NetCDF file."), "NetCDF (*.nc)"),
        ]

    def compute(self, arguments: Arguments, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        path = outputs.path("OUTPUT")
        write_demo(
            path,
            extent=extent_of(arguments, "EXTENT") or DEMO_EXTENT,
            cell_degrees=arguments["CELL_DEGREES"],
            steps=arguments["STEPS"],
            step_hours=arguments["STEP_HOURS"],
            compress=arguments["COMPRESS"],
            seed=arguments["SEED"],
            progress=progress,
        )
        outputs.wrote("OUTPUT", path)
        return {}
