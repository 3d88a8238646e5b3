"""EXTENT and MASK, in any CRS, as the core's extents and masks."""

from __future__ import annotations

import re

import numpy as np
from qgis.core import QgsCoordinateTransform, QgsGeometry, QgsPoint, QgsPointXY, QgsRectangle

from ...core.errors import ChdError
from ...core.space.area import Mask
from ...core.space.extent import Extent
from .arguments import Arguments
from .layer_features import located_features, transformed, wgs84

#: The start of a typed extent, "west,east,south,north", whose west is not negative.
_TYPED_WEST_AND_EAST = re.compile(r"\s*(?P<west>[\d.]+)\s*,\s*(?P<east>-?[\d.]+)\s*,")
#: A mask in degrees may count longitudes from 0 to 360, or run past ±180.
_LONGITUDE_SHIFTS = (0.0, 360.0, -360.0)


def extent_of(arguments: Arguments, name: str) -> Extent | None:
    """The box of latitudes and longitudes around an extent parameter, or None if it was left empty."""
    if not arguments.is_given(name):
        return None
    box = arguments.read("Extent", name, wgs84())
    south, north = box.yMinimum(), box.yMaximum()
    if not (box.isFinite() and south <= 90 and north >= -90):
        raise ChdError(f"{name} is not in degrees; add its CRS, as in 0,900000,6000000,7000000 [EPSG:32632].")
    if _was_typed_across_antimeridian(str(arguments.values[name]), box):
        return Extent(south=south, north=north, west=box.xMaximum(), east=box.xMinimum())
    return Extent(south=south, north=north, west=box.xMinimum(), east=box.xMaximum())


def _was_typed_across_antimeridian(text: str, box: QgsRectangle) -> bool:
    """QGIS puts typed bounds in order, which turns 170,-170 into the rest of the world. The text still tells."""
    typed = _TYPED_WEST_AND_EAST.match(text)
    if typed is None:
        return False
    return float(typed["west"]) == box.xMaximum() and float(typed["east"]) == box.xMinimum()


def mask_of(arguments: Arguments, name: str) -> Mask | None:
    """A test of which places lie in a polygon parameter, or None if it was left empty."""
    source = arguments.features(name)
    if source is None:
        return None
    features = located_features(name, source)
    polygons = [feature.geometry().makeValid() for feature in features if feature.hasGeometry()]
    to_mask_crs = QgsCoordinateTransform(wgs84(), source.sourceCrs(), arguments.context.transformContext())
    return _PolygonMask(QgsGeometry.unaryUnion(polygons), to_mask_crs).contains


class _PolygonMask:
    """Tests places in the polygons' own CRS, since their straight edges would bend on the way to WGS84."""

    def __init__(self, area: QgsGeometry, to_mask_crs: QgsCoordinateTransform) -> None:
        self._area = area  # the engine only borrows it
        self._bounds = area.boundingBox()
        self._engine = QgsGeometry.createGeometryEngine(area.constGet())
        self._engine.prepareGeometry()
        self._to_mask_crs = to_mask_crs
        self._x_shifts = _LONGITUDE_SHIFTS if to_mask_crs.destinationCrs().isGeographic() else (0.0,)

    def contains(self, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
        """For each place, whether it is inside the polygons or on their edge."""
        is_inside = []
        for place_lat, place_lon in zip(lat.tolist(), lon.tolist()):
            x, y = transformed(self._to_mask_crs, place_lon, place_lat)
            is_inside.append(any(self._covers(x + shift, y) for shift in self._x_shifts))
        return np.array(is_inside)

    def _covers(self, x: float, y: float) -> bool:
        # The bounding box is the quicker test, and rules most places out.
        return self._bounds.contains(QgsPointXY(x, y)) and self._engine.intersects(QgsPoint(x, y))
