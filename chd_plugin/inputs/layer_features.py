"""Reading a layer's features, and moving coordinates between its CRS and WGS84."""

from __future__ import annotations

import math
from typing import Any

from qgis.core import (
    NULL,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsFeature,
    QgsFeatureRequest,
    QgsPointXY,
    QgsProcessingFeatureSource,
)

from ...core.errors import ChdError


def wgs84() -> QgsCoordinateReferenceSystem:
    """The CRS of the core's latitudes and longitudes, and of every vector output."""
    return QgsCoordinateReferenceSystem("EPSG:4326")


def transformed(transform: QgsCoordinateTransform, x: float, y: float) -> tuple[float, float]:
    """The point's x and y in the other CRS, or NaN for both where that CRS does not reach."""
    try:
        moved = transform.transform(QgsPointXY(x, y))
    except QgsCsException:
        return math.nan, math.nan
    return moved.x(), moved.y()


def located_features(name: str, source: QgsProcessingFeatureSource) -> list[QgsFeature]:
    """All features of the parameter ``name``. A layer that places none of them on the Earth is refused."""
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


def none_if_blank(attribute: Any) -> Any:
    """None for NULL and for empty text, and any other attribute as it is."""
    return None if attribute in (NULL, "") else attribute
