"""chd:network: where the stations of a monitoring network should stand."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputNumber, QgsWkbTypes

from ...core.progress import Progress
from ...core.reports.network_report import network_lines, network_report
from ...core.siting.network import Network as DesignedNetwork
from ...core.siting.network import NetworkSettings, design_network
from ...core.siting.strata_outlines import strata_outlines
from ...core.space.area import cells_to_use
from ...core.space.places import Places
from ..about import tr
from ..algorithm import About, ChdAlgorithm
from ..inputs import parameters as declare
from ..inputs.area_input import extent_of, mask_of
from ..inputs.arguments import Arguments
from ..inputs.data_input import opened_input
from ..inputs.data_parameters import reading_parameters
from ..inputs.points_input import Points
from ..outputs import styles
from ..outputs.attributes import new_field
from ..outputs.geometries import union_geometry
from ..outputs.run_outputs import Column, Outputs


class Network(ChdAlgorithm):
    def about(self) -> About:
        return About(
            name="network",
            title=tr("Design a monitoring network"),
            group="siting",
            tags=tr("network,monitoring,stations,quadtree,kmeans,cluster,strata,design"),
            help=(
                tr(
                    "Finds where measuring stations should stand. It divides the region into strata, which are areas "
                    "of like weather, and puts a station in each. Stations lie closer where the weather changes over "
                    "short distances."
                ),
                tr(
                    "Unless you give a number of stations, it stops at the knee, where more stations begin to add "
                    "little. That is often too few to predict the places between them. The report shows how the error "
                    "falls with more stations, and compares their spacing with the CHD."
                ),
            ),
        )

    def parameters(self) -> list[declare.Parameter]:
        return [
            *reading_parameters("SITES"),
            declare.choice(
                "METHOD",
                tr("Method"),
                tr("The quadtree makes rectangular strata, and k-means strata of any shape. By default, the quadtree."),
                {"quadtree": tr("Variance quadtree"), "kmeans": tr("k-means on principal components")},
            ),
            declare.whole(
                "COUNT",
                tr("Number of stations"),
                tr(
                    "How many stations to place. The quadtree adds up to three at a time, so it may give one or two "
                    "fewer. By default, the number at the knee."
                ),
                default=None,
                least=1,
            ),
            *declare.area(),
            *declare.advanced(*_advanced_parameters()),
            declare.layer_output("OUTPUT", tr("Stations"), tr("A point for each stratum's station."), declare.POINTS),
            declare.layer_output(
                "STRATA", tr("Strata"), tr("The area that each station stands for."), declare.POLYGONS, optional=True
            ),
            declare.report_output(),
        ]

    def returns(self) -> list[Any]:
        return [
            QgsProcessingOutputNumber("STATIONS", tr("Number of stations")),
            QgsProcessingOutputNumber("RMSE_PERCENT", tr("Held-out RMSE of kriging (%)")),
        ]

    def compute(self, arguments: Arguments, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        extent = extent_of(arguments, "EXTENT")
        mask = mask_of(arguments, "MASK")
        settings = arguments.options(NetworkSettings)
        compare_sizes = outputs.is_wanted("REPORT")
        with opened_input(arguments, outputs, progress) as source:
            cells = cells_to_use(source.places, extent, mask, progress)
            network = design_network(source, cells, settings, compare_sizes, progress)

        outputs.note("METHOD", "COUNT", "HOLD_OUT", "SEED")
        _write_stations(outputs, source.places, network)
        if outputs.is_wanted("STRATA"):
            _write_strata(outputs, source.places, network)
        outputs.report("REPORT", lambda: network_report(network, outputs.record))
        for line in network_lines(network):
            progress.info(line)
        return {"STATIONS": network.size, "RMSE_PERCENT": network.own_errors_percent["kriging"]}


def _advanced_parameters() -> list[declare.Parameter]:
    return [
        declare.hold_out(),
        declare.whole(
            "RESTARTS",
            tr("Restarts of k-means"),
            tr("How many random starts k-means tries, keeping the best. By default, {}.").format(
                NetworkSettings.restarts
            ),
            default=NetworkSettings.restarts,
            least=1,
        ),
        declare.seed(),
    ]


def _stratum_columns(network: DesignedNetwork) -> list[Column]:
    """The columns that the stations and the strata share."""
    return [
        (new_field("station_id", int, tr("Station")), network.station_ids),
        (new_field("cells", int, tr("Places in its stratum")), network.cells_per_stratum),
    ]


def _write_stations(outputs: Outputs, places: Places, network: DesignedNetwork) -> None:
    lat, lon = places.centres(network.station_cells)
    columns = [
        *_stratum_columns(network),
        (new_field("site", str, tr("Site")), places.labels(network.station_cells)),
    ]
    outputs.points("OUTPUT", Points.bare(lat, lon), columns, styles.numbered("station_id"))


def _write_strata(outputs: Outputs, places: Places, network: DesignedNetwork) -> None:
    columns = _stratum_columns(network)
    fields = [field for field, _ in columns]
    attributes = zip(*(values for _, values in columns))
    shapes = map(union_geometry, strata_outlines(places, network.cells, network.labels))
    outputs.layer("STRATA", fields, QgsWkbTypes.Type.MultiPolygon, zip(shapes, attributes), styles.strata)
