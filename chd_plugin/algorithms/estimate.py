"""chd:estimate: the series and its mean at places that were not measured."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ...core.interpolation.even_grid import LEAST_CELL_DEGREES, search_grid
from ...core.progress import Progress
from ...core.series.named_series import Series, numbered
from ...core.siting.estimate import Estimates, EstimateSettings, estimate_targets
from ..about import tr
from ..algorithm import About, ChdAlgorithm
from ..inputs import parameters as declare
from ..inputs.arguments import Arguments
from ..inputs.data_input import opened_input
from ..inputs.data_parameters import reading_parameters
from ..inputs.points_input import Points, layer_points
from ..outputs import styles
from ..outputs.attributes import new_field
from ..outputs.run_outputs import Column, Outputs


class Estimate(ChdAlgorithm):
    def about(self) -> About:
        return About(
            name="estimate",
            title=tr("Estimate at unmeasured places"),
            group="siting",
            tags=tr("estimate,kriging,idw,pca,interpolate,series,stations,resource,wind power"),
            help=(
                tr(
                    "Estimates the series and its mean at your targets, or on a search grid, from the stations or "
                    "cells around them. The targets are ranked by their mean. To find the place with the most wind "
                    "power, convert wind speed to its cube and look for rank 1."
                ),
                tr(
                    "std_error is the standard error of the mean, and step_error that of a single value. Targets whose "
                    "means differ by less than std_error cannot be told apart. The first component ignores where a "
                    "target is, so it gives all targets the same series."
                ),
            ),
        )

    def parameters(self) -> list[declare.Parameter]:
        return [
            *reading_parameters("SITES"),
            declare.features(
                "TARGETS",
                tr("Targets"),
                tr("The places to estimate: points, or other shapes for their centres. By default, a search grid."),
                [declare.ANY_GEOMETRY],
            ),
            declare.choice(
                "METHOD",
                tr("Method"),
                tr(
                    "How the sites' values are combined. The method with the lowest leave-one-out RMSE suits your data "
                    "best. By default, kriging."
                ),
                {
                    "nearest": tr("Nearest site"),
                    "idw": tr("Inverse distance squared"),
                    "kriging": tr("Kriging"),
                    "pca": tr("First component (ignores position)"),
                },
                default=EstimateSettings.method,
            ),
            *declare.advanced(*_advanced_parameters()),
            declare.layer_output(
                "OUTPUT",
                tr("Estimates"),
                tr("A point for each target, with its mean, rank and errors."),
                declare.POINTS,
            ),
            declare.series_output("SERIES", tr("Estimated series"), optional=True),
        ]

    def returns(self) -> list[Any]:
        return [QgsProcessingOutputNumber("CV_RMSE", tr("Leave-one-out RMSE"))]

    def compute(self, arguments: Arguments, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        targets = layer_points(arguments, "TARGETS")
        settings = arguments.options(EstimateSettings)
        names = targets.names(arguments["NAME_FIELD"]) if targets else None
        keep_series = outputs.is_wanted("SERIES")
        with opened_input(arguments, outputs, progress) as source:
            if targets is None:
                lat, lon = search_grid(source.places.extent, arguments["CELL_DEGREES"])
                targets = Points.bare(lat, lon)
            estimates = estimate_targets(source, targets.lat, targets.lon, settings, keep_series, progress)

        outputs.note("METHOD", "MODEL", "MEAN", "SEED")
        outputs.points("OUTPUT", targets, _columns(estimates), styles.estimates)
        series = Series(source.times, names or numbered("point", len(targets.lat)), estimates.series)
        outputs.series("SERIES", series, progress.part(1.0, 1.0))
        return {"CV_RMSE": estimates.leave_one_out_rmse}


def _advanced_parameters() -> list[declare.Parameter]:
    return [
        declare.name_field("TARGETS"),
        declare.number(
            "CELL_DEGREES",
            tr("Search grid (degrees)"),
            tr("The spacing of the grid that is used without targets. By default, about 30 points across or fewer."),
            default=None,
            least=LEAST_CELL_DEGREES,
        ),
        declare.choice(
            "MODEL",
            tr("Correlation model"),
            tr(
                "The curve of correlation against distance that is fitted to pairs of sites, for kriging and the "
                "standard errors. By default, the exponential with a nugget."
            ),
            {"nugget": tr("Exponential with a nugget"), "halving": tr("Halving, 2^(-d/D)")},
        ),
        declare.choice(
            "MEAN",
            tr("Kriging's mean"),
            tr("How kriging finds a target's mean from the means of the sites. By default, by inverse distance."),
            {
                "idw": tr("Inverse distance squared"),
                "kriging": tr("Ordinary kriging"),
                "overall": tr("The neighbours' plain average"),
            },
        ),
        declare.seed(),
    ]


def _columns(estimates: Estimates) -> list[Column]:
    return [
        (new_field("target_id", int, tr("Target")), estimates.target_ids),
        (new_field("status", str, tr("Status")), estimates.statuses),
        (new_field("rank", int, tr("Rank by mean")), estimates.ranks),
        (new_field("mean", float, tr("Mean")), estimates.mean),
        (new_field("std_error", float, tr("Standard error of the mean")), estimates.std_error),
        (new_field("step_error", float, tr("Standard error of one value")), estimates.step_error),
        (new_field("nearest_km", float, tr("Nearest site (km)")), estimates.nearest_km),
    ]
