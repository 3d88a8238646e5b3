"""The core's places and outlines as QGIS geometries, in WGS84."""

from __future__ import annotations

import math

from qgis.core import QgsGeometry, QgsPointXY, QgsRectangle, QgsWkbTypes

from ...core.space.outlines import Outline

#: Moves by a whole turn, which bring what lies past ±180° back onto the map.
_LONGITUDE_SHIFTS = (-360.0, 0.0, 360.0)


def point_geometry(lat: float, lon: float) -> QgsGeometry | None:
    """None for a place that is unknown."""
    if not (math.isfinite(lat) and math.isfinite(lon)):
        return None
    return QgsGeometry.fromPointXY(QgsPointXY(float(lon), float(lat)))


def outline_geometry(outline: Outline) -> QgsGeometry:
    """The area that an outline bounds, as a multipolygon within ±180° that is cut at the antimeridian."""
    vertices = [QgsPointXY(lon, lat) for lon, lat in zip(outline.lon.tolist(), outline.lat.tolist())]
    geometry = QgsGeometry.fromPolygonXY([vertices])
    if not _world().boundingBox().contains(geometry.boundingBox()):
        geometry = _wrapped_onto_world(geometry.makeValid())
    if outline.is_hole:
        geometry = _world().difference(geometry)
    geometry.convertToMultiType()
    return geometry


def union_geometry(outlines: list[Outline]) -> QgsGeometry | None:
    """One multipolygon that covers all of the outlines, or None if there are none."""
    if not outlines:
        return None
    geometry = QgsGeometry.unaryUnion([outline_geometry(part).makeValid() for part in outlines])
    # Mending a polygon can leave stray lines and points, which a layer of polygons refuses.
    geometry.convertGeometryCollectionToSubclass(QgsWkbTypes.GeometryType.PolygonGeometry)
    geometry.convertToMultiType()
    return geometry


def _world() -> QgsGeometry:
    return QgsGeometry.fromRect(QgsRectangle(-180, -90, 180, 90))


def _wrapped_onto_world(polygon: QgsGeometry) -> QgsGeometry:
    """The polygon with whatever runs off one side of the map brought in at the other."""
    pieces = []
    for shift in _LONGITUDE_SHIFTS:
        shifted = QgsGeometry(polygon)
        shifted.translate(shift, 0.0)
        on_map = shifted.intersection(_world()).asGeometryCollection()
        pieces += [piece for piece in on_map if piece.area() > 0]
    return QgsGeometry.unaryUnion(pieces)
