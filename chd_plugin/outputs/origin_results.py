"""What chd:points and chd:random share: the method's parameters, the layers and the summary."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
from qgis.core import QgsField, QgsProcessingOutputNumber, QgsWkbTypes

from ...core.halving.estimators import Settings
from ...core.halving.points import Extras, estimate_origins, settings_for
from ...core.halving.results import OriginResult
from ...core.halving.summary import summarise, summary_lines
from ...core.progress import Progress
from ...core.reports.origins_report import PLOTTED_ORIGINS, origins_report
from ...core.series.source import Source
from ...core.space.outlines import outline
from ..about import tr
from ..inputs.points_input import Points
from . import styles
from .fields import new_field
from .geometries import outline_geometry
from .run_outputs import Outputs, Row


def summary_outputs() -> list[QgsProcessingOutputNumber]:
    return [
        QgsProcessingOutputNumber("MEAN_CHD_KM", tr("Mean CHD (km)")),
        QgsProcessingOutputNumber("MEAN_RHO_CHD", tr("Mean ring correlation at the CHD")),
        QgsProcessingOutputNumber("MEAN_RHO_SMALL", tr("Mean ring correlation on the small circle")),
        QgsProcessingOutputNumber("MEAN_RHO_BIG", tr("Mean ring correlation on the big circle")),
        QgsProcessingOutputNumber("SHARE_WITHIN", tr("Share of origins within 0.05 of the level")),
        QgsProcessingOutputNumber("SHARE_BOTH_CIRCLES", tr("Share of origins where both circles hold")),
        QgsProcessingOutputNumber("MEAN_SAMPLES", tr("Mean number of samples")),
    ]


def _origin_id() -> QgsField:
    return new_field("origin_id", int, tr("Origin"))


def _result_fields() -> list[QgsField]:
    return [
        new_field("cell_lat", float, tr("Cell latitude")),
        new_field("cell_lon", float, tr("Cell longitude")),
        new_field("method", str, tr("Method")),
        new_field("status", str, tr("Status")),
        new_field("chd_km", float, tr("CHD (km)")),
        new_field("sigma_km", float, tr("σ (km)")),
        new_field("spread_km", float, tr("Spread over runs (km)")),
        new_field("samples", float, tr("Correlations consulted")),
        new_field("rho_chd", float, tr("Ring mean at CHD")),
        new_field("rho_small", float, tr("Ring mean at CHD − 2σ")),
        new_field("rho_big", float, tr("Ring mean at CHD + 2σ")),
        new_field("ok_chd", bool, tr("CHD check passed")),
        new_field("ok_small", bool, tr("Small circle passed")),
        new_field("ok_big", bool, tr("Big circle passed")),
        new_field("coverage", float, tr("Share of the ring with data")),
    ]


def estimate_and_write(
    source: Source, cells: np.ndarray, origins: Points | None, settings: Settings, outputs: Outputs, progress: Progress
) -> dict[str, Any]:
    """Without ``origins``, the points are the cells' centres."""
    origins, settings = origins or Points.bare(*source.places.centres(cells)), settings_for(source, settings, progress)
    extras = Extras(outputs.is_wanted("FOOTPRINTS"), PLOTTED_ORIGINS if outputs.is_wanted("REPORT") else 0)
    results = estimate_origins(source, cells, settings, extras, progress.part(0.0, 0.95))
    outputs.record.update(settings.record)

    ours = _result_fields() + [new_field("site", str, tr("Station"))] * any(row.site for row in results)
    columns = [(field, [getattr(row, field.name()) for row in results]) for field in ours]
    outputs.points("OUTPUT", origins, [(_origin_id(), range(1, len(results) + 1)), *columns], styles.chd_points)

    buffer_fields = [
        _origin_id(),
        new_field("ring", str, tr("Circle")),
        new_field("radius_km", float, tr("Radius (km)")),
        new_field("rho", float, tr("Ring mean")),
    ]
    outputs.layer("BUFFERS", buffer_fields, QgsWkbTypes.Type.MultiPolygon, _buffer_rows(results), styles.chd_buffers)
    footprint_fields = [
        _origin_id(),
        new_field("long_km", float, tr("Long axis, end to end (km)")),
        new_field("short_km", float, tr("Short axis, end to end (km)")),
        new_field("bearing", float, tr("Bearing of the long axis")),
        new_field("cut_share", float, tr("Share of bearings cut by the data's edge")),
        new_field("cut_at", str, tr("Bearings that are cut")),
    ]
    outputs.layer(
        "FOOTPRINTS", footprint_fields, QgsWkbTypes.Type.MultiPolygon, _footprint_rows(results), styles.footprints
    )
    outputs.report("REPORT", lambda: origins_report(results, settings, outputs.record))

    progress.update(1.0)
    for line in summary_lines(results, settings.level):
        progress.info(line)
    return {name.upper(): value for name, value in asdict(summarise(results)).items()}


def _buffer_rows(results: Sequence[OriginResult]) -> Iterator[Row]:
    for number, result in enumerate(results, 1):
        if result.cell_lat is not None and result.cell_lon is not None:
            for ring, radius_km, rho in result.circles():
                yield (
                    outline_geometry(outline(result.cell_lat, result.cell_lon, radius_km)),
                    [number, ring, radius_km, rho],
                )


def _footprint_rows(results: Sequence[OriginResult]) -> Iterator[Row]:
    for number, result in enumerate(results, 1):
        if (shape := result.footprint) and result.cell_lat is not None and result.cell_lon is not None:
            geometry = outline_geometry(outline(result.cell_lat, result.cell_lon, shape.reach_km))
            yield geometry, [number, *shape.axes(), shape.is_cut.mean(), shape.cut_bearings()[:254] or None]
