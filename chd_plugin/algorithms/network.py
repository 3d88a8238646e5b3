"""chd:network"""

from __future__ import annotations

from typing import Any

import numpy as np
from qgis.core import QgsProcessingOutputNumber, QgsWkbTypes

from ...core.progress import Progress
from ...core.reports.network_report import network_lines, network_report
from ...core.siting.network import NETWORK_METHODS, Designing, design_network
from ...core.siting.strata_outlines import strata_outlines
from ...core.space.area import cells_to_use
from ..about import tr
from ..algorithm import About, ChdAlgorithm
from ..inputs import parameters as declare
from ..inputs.area_input import extent_of, mask_of
from ..inputs.arguments import Arguments
from ..inputs.data_input import opened_input
from ..inputs.data_parameters import reading_parameters
from ..inputs.points_input import Points
from ..outputs import styles
from ..outputs.fields import new_field
from ..outputs.geometries import union_geometry
from ..outputs.run_outputs import Outputs


class Network(ChdAlgorithm):
    def about(self) -> About:
        return About(
            "network",
            tr("Design a monitoring network"),
            "siting",
            tr("network,monitoring,stations,quadtree,kmeans,cluster,strata,design"),
            (
                tr(
                    "Where should measuring stations stand? It divides the region into strata of like weather, and "
                    "puts a station in each: more where the weather changes quickly."
                ),
                tr(
                    "Without a count, it takes the knee of the curve, which is often too few to predict well. Read the "
                    "report's error against the number of stations, and set their spacing beside the CHD."
                ),
            ),
        )

    def parameters(self) -> list[declare.Parameter]:
        methods = (tr("Variance quadtree"), tr("k-means on principal components"))
        return [
            *reading_parameters("SITES"),
            declare.choice(
                "METHOD", tr("Method"), tr("Rectangles, or free shapes."), dict(zip(NETWORK_METHODS, methods))
            ),
            declare.whole(
                "COUNT",
                tr("Number of stations"),
                tr("Empty takes the knee. A quadtree rounds down to 3i + 1."),
                None,
                1,
            ),
            *declare.area(),
            *declare.advanced(
                declare.hold_out(),
                declare.whole("RESTARTS", tr("Restarts of k-means"), tr("The best is kept."), Designing.restarts, 1),
                declare.seed(),
            ),
            declare.layer_output("OUTPUT", tr("Stations"), tr("One for each stratum."), declare.POINTS),
            declare.layer_output(
                "STRATA", tr("Strata"), tr("The area of each station."), declare.POLYGONS, optional=True
            ),
            declare.report_output(),
        ]

    def returns(self) -> list[Any]:
        return [
            QgsProcessingOutputNumber("STATIONS", tr("Number of stations")),
            QgsProcessingOutputNumber("RMSE_PERCENT", tr("Held-out RMSE of kriging (%)")),
        ]

    def compute(self, arguments: Arguments, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        extent, mask = extent_of(arguments, "EXTENT"), mask_of(arguments, "MASK")
        with opened_input(arguments, outputs, progress) as source:
            cells = cells_to_use(source.places, extent, mask, progress)
            network = design_network(source, cells, arguments.options(Designing), outputs.is_wanted("REPORT"), progress)
        outputs.note("METHOD", "COUNT", "HOLD_OUT", "SEED")
        size, stations = network.stations.size, network.cells[network.stations]
        columns: list[tuple[Any, Any]] = [
            (new_field("station_id", int, tr("Station")), range(1, size + 1)),
            (new_field("cells", int, tr("Places in its stratum")), np.bincount(network.labels)),
        ]
        named = (new_field("site", str, tr("Site")), source.places.labels(stations))
        outputs.points(
            "OUTPUT", Points.bare(*source.places.centres(stations)), [*columns, named], styles.numbered("station_id")
        )
        if outputs.is_wanted("STRATA"):
            shapes = map(union_geometry, strata_outlines(source.places, network.cells, network.labels))
            rows = zip(shapes, zip(*(values for _, values in columns)))
            outputs.layer("STRATA", [field for field, _ in columns], QgsWkbTypes.Type.MultiPolygon, rows, styles.strata)
        outputs.report("REPORT", lambda: network_report(network, outputs.record))
        for line in network_lines(network):
            progress.info(line)
        return {"STATIONS": size, "RMSE_PERCENT": network.errors[size]["kriging"]}
