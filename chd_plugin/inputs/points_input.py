"""Between QGIS's geometries, in any CRS, and the core's latitudes and longitudes."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import (
    NULL,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsFeature,
    QgsFeatureRequest,
    QgsField,
    QgsGeometry,
    QgsPoint,
    QgsPointXY,
    QgsProcessingFeatureSource,
    QgsRectangle,
    QgsWkbTypes,
)

from ...core.errors import ChdError
from ...core.progress import Progress
from ...core.reading.tables.sites import SiteTable
from ...core.space.area import Mask
from ...core.space.extent import Extent
from ...core.space.outlines import Outline
from ...core.writing.series_table import distinct_names
from ..outputs.fields import renamed_around
from .arguments import Arguments


def wgs84() -> QgsCoordinateReferenceSystem:
    return QgsCoordinateReferenceSystem("EPSG:4326")


@dataclass(frozen=True)
class Points:
    """Places with the user's own attributes. A feature without a usable geometry has NaN for its place."""

    lat: list[float]
    lon: list[float]
    fields: list[QgsField]
    attributes: list[list[Any]]

    @classmethod
    def bare(cls, lat: Any, lon: Any) -> Points:
        return cls(list(lat), list(lon), [], [[] for _ in lat])

    def only(self, rows: list[int]) -> Points:
        return Points(
            [self.lat[r] for r in rows], [self.lon[r] for r in rows], self.fields, [self.attributes[r] for r in rows]
        )

    def column(self, field: str) -> list[Any]:
        """With None for NULL."""
        own = [known.name() for known in self.fields]
        if field not in own:
            raise ChdError(f"The layer has no field {field}; choose one of {', '.join(own) or 'its fields'}.")
        return [None if value in (NULL, "") else value for value in (row[own.index(field)] for row in self.attributes)]

    def names(self, field: str) -> list[str] | None:
        """The values of a field as distinct names; None without a field."""
        if not field:
            return None
        return distinct_names(f"point_{n}" if v is None else str(v) for n, v in enumerate(self.column(field), 1))

    def fields_beside(self, ours: list[QgsField], progress: Progress) -> list[QgsField]:
        """The user's fields, renamed where they would clash with ours."""
        reserved = [field.name() for field in ours]
        for column, field in enumerate(self.fields):
            # A GeoPackage takes "fid" as its key, which the parts of a multipoint would repeat.
            if field.name().lower() == "fid":
                keys = {row[column] for row in self.attributes if isinstance(row[column], int)}
                reserved += ["fid"] if len(keys) < len(self.attributes) else []
        fields, renamings = renamed_around(self.fields, reserved)
        for old, new in renamings.items():
            progress.info(f"The layer's own field {old} is kept as {new}.")
        return fields


def point_geometry(lat: float, lon: float) -> QgsGeometry | None:
    return QgsGeometry.fromPointXY(QgsPointXY(float(lon), float(lat))) if math.isfinite(lat + lon) else None


def _features(name: str, source: QgsProcessingFeatureSource) -> list[QgsFeature]:
    # An invalid polygon still has a centre and an inside.
    unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    features = list(source.getFeatures(QgsFeatureRequest(), unchecked))
    if not features:
        raise ChdError(f"{name} has no features; choose another layer, or select some of its features.")
    if not any(feature.hasGeometry() for feature in features):
        raise ChdError(f"{name} has no geometries; choose a layer of points or polygons.")
    if not source.sourceCrs().isValid():
        raise ChdError(f"{name} has no CRS; assign one to the layer.")
    return features


def _transformed(transform: QgsCoordinateTransform, x: float, y: float) -> tuple[float, float]:
    try:
        moved = transform.transform(QgsPointXY(x, y))
    except QgsCsException:
        return math.nan, math.nan
    return moved.x(), moved.y()


def _positions(geometry: QgsGeometry) -> list[tuple[float, float]]:
    """Each point of a point geometry, and the centre of any other."""
    if geometry.type() != QgsWkbTypes.GeometryType.PointGeometry:
        geometry = geometry.centroid()
    return [(vertex.x(), vertex.y()) for vertex in geometry.vertices()] or [(math.nan, math.nan)]


def layer_points(arguments: Arguments, name: str) -> Points | None:
    source = arguments.features(name)
    return None if source is None else _points(arguments, name, source)


def _points(arguments: Arguments, name: str, source: QgsProcessingFeatureSource) -> Points:
    features = _features(name, source)
    transform = QgsCoordinateTransform(source.sourceCrs(), wgs84(), arguments.context.transformContext())
    points = Points([], [], list(source.fields()), [])
    for feature in features:
        for x, y in _positions(feature.geometry()):
            lon, lat = _transformed(transform, x, y)
            points.lat.append(lat)
            points.lon.append(lon)
            points.attributes.append(feature.attributes())
    return points


def valued_points(arguments: Arguments, name: str, field: str) -> np.ndarray:
    """[(lat, lon, value), point], with NaN for NULL."""
    points = layer_points(arguments, name)
    if points is None:
        raise ChdError(f"{name} is empty; choose a layer of points.")
    try:
        return np.array([points.lat, points.lon, points.column(field)], dtype=float)
    except (TypeError, ValueError):
        raise ChdError(f"The field {field} does not hold numbers; choose one that does.") from None


def clicked_point(arguments: Arguments, name: str) -> Points:
    """Without a CRS of its own or a project's, the point is longitude, latitude."""
    if not arguments.is_given(name):
        raise ChdError(f"{name} is empty; click the map, or type longitude,latitude.")
    point = arguments.read("Point", name, wgs84())
    if not (abs(point.y()) <= 90 and abs(point.x()) <= 360):
        raise ChdError(f"{name} is not a longitude and latitude; add its CRS, as in 500000,6200000 [EPSG:32632].")
    return Points.bare([point.y()], [point.x()])


def origins_of(arguments: Arguments) -> Points | None:
    if not arguments.is_given("ORIGIN"):
        return layer_points(arguments, "ORIGINS")
    if arguments.is_given("ORIGINS"):
        raise ChdError("Both ORIGINS and ORIGIN are given; clear one of them.")
    return clicked_point(arguments, "ORIGIN")


def sites_of(arguments: Arguments, name: str) -> SiteTable | Path | None:
    source = arguments.features(name)
    if source is None:
        return None
    names = source.fields().names()
    if source.wkbType() != QgsWkbTypes.Type.NoGeometry:
        points = _points(arguments, name, source)
        return SiteTable(dict(zip(names, zip(*points.attributes))), points.lat, points.lon)
    value = arguments.plain(name)
    if isinstance(value, str) and Path(value).suffix.lower() in (".csv", ".txt", ".xlsx") and Path(value).is_file():
        return Path(value)  # the core knows more encodings and decimal marks than QGIS does
    rows = ([None if cell in (NULL, "") else cell for cell in feature.attributes()] for feature in source.getFeatures())
    return SiteTable.from_columns(dict(zip(names, zip(*rows))))


def extent_of(arguments: Arguments, name: str) -> Extent | None:
    """The box of latitudes and longitudes around the extent."""
    if not arguments.is_given(name):
        return None
    box = arguments.read("Extent", name, wgs84())
    if not (box.isFinite() and box.yMinimum() <= 90 and box.yMaximum() >= -90):
        raise ChdError(f"{name} is not in degrees; add its CRS, as in 0,900000,6000000,7000000 [EPSG:32632].")
    west, east = box.xMinimum(), box.xMaximum()
    # QGIS puts typed bounds in order, which turns a box across the antimeridian inside out.
    typed = re.match(r"\s*([\d.]+)\s*,\s*(-?[\d.]+)\s*,", str(arguments.values[name]))
    if typed and (float(typed[1]), float(typed[2])) == (east, west):
        west, east = east, west
    return Extent(box.yMinimum(), box.yMaximum(), west, east)


def mask_of(arguments: Arguments, name: str) -> Mask | None:
    source = arguments.features(name)
    if source is None:
        return None
    polygons = [feature.geometry().makeValid() for feature in _features(name, source) if feature.hasGeometry()]
    area = QgsGeometry.unaryUnion(polygons)
    # The cells go to the mask's CRS, since the mask's straight edges would bend on the way here.
    transform = QgsCoordinateTransform(wgs84(), source.sourceCrs(), arguments.context.transformContext())
    turns = (0.0, 360.0, -360.0) if source.sourceCrs().isGeographic() else (0.0,)

    def contains(lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
        bounds, engine = area.boundingBox(), QgsGeometry.createGeometryEngine(area.constGet())
        engine.prepareGeometry()
        places = (_transformed(transform, x, y) for x, y in zip(lon.tolist(), lat.tolist()))
        return np.array(
            [
                any(
                    bounds.contains(QgsPointXY(x + turn, y)) and engine.intersects(QgsPoint(x + turn, y))
                    for turn in turns
                )
                for x, y in places
            ]
        )

    return contains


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
