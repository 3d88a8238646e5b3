"""The core's places and outlines as QGIS geometries."""

from __future__ import annotations

import math
from collections.abc import Iterator

from qgis.core import (
    QgsGeometry,
    QgsPointXY,
    QgsRectangle,
    QgsWkbTypes,
)

from ...core.space.outlines import Outline


def point_geometry(lat: float, lon: float) -> QgsGeometry | None:
    return QgsGeometry.fromPointXY(QgsPointXY(float(lon), float(lat))) if math.isfinite(lat + lon) else None


def outline_geometry(outline: Outline) -> QgsGeometry:
    """A multipolygon within ±180°, cut at the antimeridian."""
    ring = [QgsPointXY(x, y) for x, y in zip(outline.lon.tolist(), outline.lat.tolist())]
    geometry, world = QgsGeometry.fromPolygonXY([ring]), QgsRectangle(-180, -90, 180, 90)
    if not world.contains(geometry.boundingBox()):
        geometry = QgsGeometry.unaryUnion(list(_pieces_within(geometry.makeValid(), world)))
    if outline.is_hole:
        geometry = QgsGeometry.fromRect(world).difference(geometry)
    geometry.convertToMultiType()
    return geometry


def union_geometry(outlines: list[Outline]) -> QgsGeometry | None:
    if not outlines:
        return None
    geometry = QgsGeometry.unaryUnion([outline_geometry(part).makeValid() for part in outlines])
    geometry.convertGeometryCollectionToSubclass(QgsWkbTypes.GeometryType.PolygonGeometry)
    geometry.convertToMultiType()
    return geometry


def _pieces_within(polygon: QgsGeometry, world: QgsRectangle) -> Iterator[QgsGeometry]:
    for turn in (-360.0, 0.0, 360.0):
        copy = QgsGeometry(polygon)
        copy.translate(turn, 0.0)
        for piece in copy.intersection(QgsGeometry.fromRect(world)).asGeometryCollection():
            if piece.area() > 0:
                yield piece
