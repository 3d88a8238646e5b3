"""Parameters that give points, as a layer in any CRS or as a click on the map."""

from __future__ import annotations

import math

import numpy as np
from qgis.core import QgsCoordinateTransform, QgsGeometry, QgsPointXY, QgsProcessingFeatureSource, QgsWkbTypes

from ...core.errors import ChdError
from ...core.interpolation.surface import PointValues
from .arguments import Arguments
from .layer_features import located_features, transformed, wgs84
from .user_points import Points


def origins_of(arguments: Arguments) -> Points | None:
    """The layer ORIGINS or the clicked point ORIGIN, or None if both were left empty."""
    if not arguments.is_given("ORIGIN"):
        return layer_points(arguments, "ORIGINS")
    if arguments.is_given("ORIGINS"):
        raise ChdError("Both ORIGINS and ORIGIN are given; clear one of them.")
    return clicked_point(arguments, "ORIGIN")


def with_origin_hint(message: str, arguments: Arguments) -> str:
    """Where an error of the core asks for origins, add that a click will do: the core knows nothing of the map."""
    asks_for_origins = "`ORIGINS`" in message
    has_origins = arguments.is_given("ORIGINS") or arguments.is_given("ORIGIN")
    if asks_for_origins and not has_origins and arguments.has_parameter("ORIGIN"):
        return f"{message} For a single place, set ORIGIN instead: click the map, or type longitude,latitude."
    return message


def clicked_point(arguments: Arguments, name: str) -> Points:
    """The one point of a point parameter. Without a CRS of its own or a project's, it is longitude, latitude."""
    if not arguments.is_given(name):
        raise ChdError(f"{name} is empty; click the map, or type longitude,latitude.")
    point = arguments.read("Point", name, wgs84())
    lat, lon = point.y(), point.x()
    if not (abs(lat) <= 90 and abs(lon) <= 360):
        raise ChdError(f"{name} is not a longitude and latitude; add its CRS, as in 500000,6200000 [EPSG:32632].")
    return Points.bare([lat], [lon])


def layer_points(arguments: Arguments, name: str) -> Points | None:
    """The points of a vector parameter, or None if it was left empty."""
    source = arguments.features(name)
    if source is None:
        return None
    return points_in(arguments, name, source)


def valued_points(arguments: Arguments, name: str, field: str) -> PointValues:
    """A layer's points with their numbers in ``field``, and NaN for a blank."""
    points = layer_points(arguments, name)
    if points is None:
        raise ChdError(f"{name} is empty; choose a layer of points.")
    try:
        values = np.array(points.column(field), dtype=float)
    except (TypeError, ValueError):
        raise ChdError(f"The field {field} does not hold numbers; choose one that does.") from None
    return PointValues(field, np.array(points.lat), np.array(points.lon), values)


def points_in(arguments: Arguments, name: str, source: QgsProcessingFeatureSource) -> Points:
    """The points of the opened parameter ``name``. Each part of a multipoint repeats its feature's attributes."""
    features = located_features(name, source)
    to_wgs84 = QgsCoordinateTransform(source.sourceCrs(), wgs84(), arguments.context.transformContext())
    points = Points(lat=[], lon=[], fields=list(source.fields()), attributes=[])
    for feature in features:
        for position in _positions(feature.geometry()):
            lon, lat = transformed(to_wgs84, position.x(), position.y())
            points.lat.append(lat)
            points.lon.append(lon)
            points.attributes.append(feature.attributes())
    return points


def _positions(geometry: QgsGeometry) -> list[QgsPointXY]:
    """Each point of a point geometry, the centre of any other, and one point of NaN for an empty one."""
    if geometry.type() != QgsWkbTypes.GeometryType.PointGeometry:
        geometry = geometry.centroid()
    positions = [QgsPointXY(vertex.x(), vertex.y()) for vertex in geometry.vertices()]
    return positions or [QgsPointXY(math.nan, math.nan)]
