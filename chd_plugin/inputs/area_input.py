"""EXTENT and MASK, in any CRS, as the core's extents and masks."""

from __future__ import annotations

import re

import numpy as np
from qgis.core import (
    QgsCoordinateTransform,
    QgsGeometry,
    QgsPoint,
    QgsPointXY,
)

from ...core.errors import ChdError
from ...core.space.area import Mask
from ...core.space.extent import Extent
from .arguments import Arguments
from .points_input import _features, _transformed, wgs84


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
