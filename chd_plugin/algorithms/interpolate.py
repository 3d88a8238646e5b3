"""chd:interpolate: a raster from values at scattered points."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ...core.interpolation.even_grid import LEAST_CELL_DEGREES
from ...core.interpolation.surface import SurfaceSettings, interpolate_surface
from ...core.progress import Progress
from ..about import tr
from ..algorithm import About, ChdAlgorithm
from ..inputs import parameters as declare
from ..inputs.area_input import extent_of
from ..inputs.arguments import Arguments
from ..inputs.points_input import valued_points
from ..outputs import styles
from ..outputs.run_outputs import Outputs


class Interpolate(ChdAlgorithm):
    def about(self) -> About:
        return About(
            name="interpolate",
            title=tr("CHD surface from points"),
            group="distance",
            tags=tr("interpolate,surface,kriging,idw,nearest,raster,chd"),
            help=(
                tr(
                    "Spreads the CHD of sampled points or stations over a region. If you have the gridded data, prefer "
                    "the CHD map: it is exact, and takes about as long as sampling the points."
                ),
                tr(
                    "The log gives the leave-one-out error, from estimating each point from the others. If that is not "
                    "well below the values' own standard deviation, the surface tells little. Kriging adds a band with "
                    "its standard error."
                ),
            ),
        )

    def parameters(self) -> list[declare.Parameter]:
        return [
            declare.features(
                "POINTS",
                tr("Points"),
                tr("The points whose values are known. Those without a value are left out."),
                [declare.POINTS],
                optional=False,
            ),
            declare.field(
                "FIELD", tr("Field"), tr("The field of numbers to interpolate. By default, chd_km."), "POINTS", "chd_km"
            ),
            declare.choice(
                "METHOD",
                tr("Method"),
                tr(
                    "How the points around a cell are weighted. Kriging learns from the values how far their likeness "
                    "reaches. By default, kriging."
                ),
                {"kriging": tr("Kriging"), "idw": tr("Inverse distance squared"), "nearest": tr("Nearest point")},
            ),
            declare.extent(
                "EXTENT", tr("Extent"), tr("The area that the raster covers. By default, the box around the points.")
            ),
            declare.number(
                "CELL_DEGREES",
                tr("Cell size (degrees)"),
                tr("The side of a raster cell. By default, a round size that gives about 200 cells across or fewer."),
                default=None,
                least=LEAST_CELL_DEGREES,
            ),
            declare.raster_output("OUTPUT", tr("CHD surface")),
        ]

    def returns(self) -> list[Any]:
        return [QgsProcessingOutputNumber("CV_RMSE", tr("Leave-one-out RMSE"))]

    def compute(self, arguments: Arguments, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        settings = arguments.options(SurfaceSettings, extent=extent_of(arguments, "EXTENT"))
        points = valued_points(arguments, "POINTS", arguments["FIELD"])
        surface = interpolate_surface(points, settings, progress)
        outputs.raster("OUTPUT", surface.raster, styles.surface(surface.raster))
        return {"CV_RMSE": surface.leave_one_out_rmse}
