"""chd:interpolate"""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ...core.interpolation.surface import SURFACE_METHODS, interpolate_surface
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
            "interpolate",
            tr("CHD surface from points"),
            "distance",
            tr("interpolate,surface,kriging,idw,nearest,raster,chd"),
            (
                tr(
                    "Spreads the CHD of sampled points or stations over a region. If you have the gridded data, the "
                    "CHD map is exact and takes about as long as sampling did."
                ),
                tr(
                    "The log gives the leave-one-out error. If it is not well below the values' own spread, the "
                    "surface tells little. Kriging adds a band with its standard error."
                ),
            ),
        )

    def parameters(self) -> list[declare.Parameter]:
        methods = (tr("Kriging"), tr("Inverse distance squared"), tr("Nearest point"))
        return [
            declare.features(
                "POINTS", tr("Points"), tr("Rows without a value are left out."), [declare.POINTS], optional=False
            ),
            declare.field("FIELD", tr("Field"), tr("Any field of numbers."), "POINTS", "chd_km"),
            declare.choice(
                "METHOD", tr("Method"), tr("Kriging fits its own curve."), dict(zip(SURFACE_METHODS, methods))
            ),
            declare.extent("EXTENT", tr("Extent"), tr("If empty, the box around the points.")),
            declare.number(
                "CELL_DEGREES", tr("Cell size (degrees)"), tr("If empty, up to 200 cells across."), None, 1e-5
            ),
            declare.raster_output("OUTPUT", tr("CHD surface")),
        ]

    def returns(self) -> list[Any]:
        return [QgsProcessingOutputNumber("CV_RMSE", tr("Leave-one-out RMSE"))]

    def compute(self, arguments: Arguments, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        field, extent = arguments["FIELD"], extent_of(arguments, "EXTENT")
        points = valued_points(arguments, "POINTS", field)
        surface = interpolate_surface(points, field, arguments["METHOD"], extent, arguments["CELL_DEGREES"], progress)
        outputs.raster("OUTPUT", surface.raster, styles.surface(surface.raster))
        return {"CV_RMSE": surface.rmse}
