"""Between QGIS's geometries, in any CRS, and the core's latitudes and longitudes."""

from __future__ import annotations

import math
from dataclasses import dataclass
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
    QgsPointXY,
    QgsProcessingFeatureSource,
    QgsWkbTypes,
)

from ...core.errors import ChdError
from ...core.progress import Progress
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
