"""chd:estimate"""

from __future__ import annotations

from typing import Any

import numpy as np
from qgis.core import QgsProcessingOutputNumber

from ...core.interpolation.series_interpolator import MEANS
from ...core.interpolation.surface import search_grid
from ...core.progress import Progress
from ...core.series.named_series import Series, numbered
from ...core.siting.estimate import ESTIMATE_METHODS, KRIGING_MODELS, Estimating, estimate_targets
from ..about import tr
from ..algorithm import About, ChdAlgorithm
from ..inputs import parameters as declare
from ..inputs.arguments import Arguments
from ..inputs.data_input import opened_input
from ..inputs.data_parameters import reading_parameters
from ..inputs.points_input import Points, layer_points
from ..outputs import styles
from ..outputs.fields import new_field
from ..outputs.run_outputs import Outputs


class Estimate(ChdAlgorithm):
    def about(self) -> About:
        return About(
            "estimate",
            tr("Estimate at unmeasured places"),
            "siting",
            tr("estimate,kriging,idw,pca,interpolate,series,stations,resource,wind power"),
            (
                tr(
                    "Estimates the series and its mean at your targets, or on a search grid, from the stations or "
                    "cells around them. With the cube as conversion, rank 1 is the place with the most wind power."
                ),
                tr(
                    "std_error belongs to the mean, and step_error to a single value. Ranks whose means differ by less "
                    "than std_error cannot be told apart. The first component ignores where a target is: all get one "
                    "series."
                ),
            ),
        )

    def parameters(self) -> list[declare.Parameter]:
        methods = (
            tr("Nearest site"),
            tr("Inverse distance squared"),
            tr("Kriging"),
            tr("First component (ignores position)"),
        )
        models = (tr("Exponential with a nugget"), tr("Halving, 2^(-d/D)"))
        means = (tr("Inverse distance squared"), tr("Ordinary kriging"), tr("The neighbours' plain average"))
        return [
            *reading_parameters("SITES"),
            declare.features(
                "TARGETS", tr("Targets"), tr("If empty, a search grid over the data."), [declare.ANY_GEOMETRY]
            ),
            declare.choice(
                "METHOD", tr("Method"), tr("Compare their CV_RMSE."), dict(zip(ESTIMATE_METHODS, methods)), "kriging"
            ),
            *declare.advanced(
                declare.name_field("TARGETS"),
                declare.number(
                    "CELL_DEGREES", tr("Search grid (degrees)"), tr("If empty, up to 30 across."), None, 1e-5
                ),
                declare.choice(
                    "MODEL", tr("Correlation model"), tr("Fitted to all pairs."), dict(zip(KRIGING_MODELS, models))
                ),
                declare.choice(
                    "MEAN", tr("Kriging's mean"), tr("How the sites' means reach a target."), dict(zip(MEANS, means))
                ),
                declare.seed(),
            ),
            declare.layer_output("OUTPUT", tr("Estimates"), tr("One row for each target."), declare.POINTS),
            declare.series_output("SERIES", tr("Estimated series"), optional=True),
        ]

    def returns(self) -> list[Any]:
        return [QgsProcessingOutputNumber("CV_RMSE", tr("Leave-one-out RMSE"))]

    def compute(self, arguments: Arguments, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        targets, settings = layer_points(arguments, "TARGETS"), arguments.options(Estimating)
        names = targets.names(arguments["NAME_FIELD"]) if targets else None
        with opened_input(arguments, outputs, progress) as source:
            targets = targets or Points.bare(*search_grid(source.places.extent, arguments["CELL_DEGREES"]))
            lat, lon = np.array([targets.lat, targets.lon])
            found = estimate_targets(source, lat, lon, settings, outputs.is_wanted("SERIES"), progress)
        outputs.note("METHOD", "MODEL", "MEAN", "SEED")
        columns = [
            (new_field("target_id", int, tr("Target")), range(1, lat.size + 1)),
            (new_field("status", str, tr("Status")), ["ok" if rank else "outside" for rank in found.ranks]),
            (new_field("rank", int, tr("Rank by mean")), found.ranks),
            (new_field("mean", float, tr("Mean")), found.mean),
            (new_field("std_error", float, tr("Standard error of the mean")), found.std_error),
            (new_field("step_error", float, tr("Standard error of one value")), found.step_error),
            (new_field("nearest_km", float, tr("Nearest site (km)")), found.nearest_km),
        ]
        outputs.points("OUTPUT", targets, columns, styles.estimates)
        outputs.series(
            "SERIES", Series(source.times, names or numbered("point", lat.size), found.series), progress.part(1.0, 1.0)
        )
        return {"CV_RMSE": found.cv_rmse}
