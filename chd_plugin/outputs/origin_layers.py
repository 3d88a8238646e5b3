"""The three layers of chd:points and chd:random. The field origin_id, counted from 1, joins them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from qgis.core import QgsField, QgsWkbTypes

from ...core.halving.results import OriginResult
from ...core.space.outlines import outline
from ..about import tr
from ..inputs.user_points import Points
from . import styles
from .attributes import SHAPEFILE_TEXT_LENGTH, new_field
from .geometries import outline_geometry
from .run_outputs import Outputs
from .sinks import Row


def write_points(outputs: Outputs, origins: Points, results: Sequence[OriginResult]) -> None:
    """OUTPUT: each origin with its own attributes and its result."""
    fields = _result_fields()
    if any(result.site for result in results):
        fields.append(new_field("site", str, tr("Station")))

    columns: list[tuple[QgsField, Sequence[Any]]] = [(_origin_id_field(), range(1, len(results) + 1))]
    for field in fields:
        columns.append((field, [getattr(result, field.name()) for result in results]))
    outputs.points("OUTPUT", origins, columns, styles.chd_points)


def write_buffers(outputs: Outputs, results: Sequence[OriginResult]) -> None:
    """BUFFERS: the circles at the CHD and at CHD ± 2σ, around each origin's cell."""
    fields = [
        _origin_id_field(),
        new_field("ring", str, tr("Circle")),
        new_field("radius_km", float, tr("Radius (km)")),
        new_field("rho", float, tr("Ring mean")),
    ]
    rows = _buffer_rows(results, fields)
    outputs.layer("BUFFERS", fields, QgsWkbTypes.Type.MultiPolygon, rows, styles.chd_buffers)


def write_footprints(outputs: Outputs, results: Sequence[OriginResult]) -> None:
    """FOOTPRINTS: how far the correlation reaches on each bearing, around each origin's cell."""
    fields = [
        _origin_id_field(),
        new_field("long_km", float, tr("Long axis, end to end (km)")),
        new_field("short_km", float, tr("Short axis, end to end (km)")),
        new_field("bearing", float, tr("Bearing of the long axis")),
        new_field("cut_share", float, tr("Share of bearings cut by the data's edge")),
        new_field("cut_at", str, tr("Bearings that are cut")),
    ]
    rows = _footprint_rows(results, fields)
    outputs.layer("FOOTPRINTS", fields, QgsWkbTypes.Type.MultiPolygon, rows, styles.footprints)


def _origin_id_field() -> QgsField:
    return new_field("origin_id", int, tr("Origin"))


def _result_fields() -> list[QgsField]:
    """Each has the name of the attribute of ``OriginResult`` that fills it."""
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


def _buffer_rows(results: Sequence[OriginResult], fields: Sequence[QgsField]) -> Iterator[Row]:
    for origin_id, result in enumerate(results, start=1):
        if result.cell_lat is None or result.cell_lon is None:
            continue
        for ring, radius_km, rho in result.circles():
            geometry = outline_geometry(outline(result.cell_lat, result.cell_lon, radius_km))
            attributes = {"origin_id": origin_id, "ring": ring, "radius_km": radius_km, "rho": rho}
            yield geometry, _in_order_of(fields, attributes)


def _footprint_rows(results: Sequence[OriginResult], fields: Sequence[QgsField]) -> Iterator[Row]:
    for origin_id, result in enumerate(results, start=1):
        footprint = result.footprint
        if footprint is None or result.cell_lat is None or result.cell_lon is None:
            continue
        geometry = outline_geometry(outline(result.cell_lat, result.cell_lon, footprint.reach_km))
        long_km, short_km, bearing = footprint.axes()
        attributes = {
            "origin_id": origin_id,
            "long_km": long_km,
            "short_km": short_km,
            "bearing": bearing,
            "cut_share": footprint.is_cut.mean(),
            "cut_at": footprint.cut_bearings()[:SHAPEFILE_TEXT_LENGTH] or None,
        }
        yield geometry, _in_order_of(fields, attributes)


def _in_order_of(fields: Sequence[QgsField], attributes: Mapping[str, Any]) -> list[Any]:
    return [attributes[field.name()] for field in fields]
