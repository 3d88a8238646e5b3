"""The coordinates of a GRIB grid's rows and columns, in the order in which they are stored."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .headers import Corners, GridHeader
from .octets import Malformed

#: Rounding to this many decimals removes the noise that sums of cell sizes leave.
_DECIMALS = 8
#: Four times as fine as any model's, and still quick to compute.
_MOST_GAUSSIAN_ROWS = 16_000
#: Edition 1 rounds to a thousandth of a degree.
_CORNER_TOLERANCE_DEGREES = 0.002


@dataclass(frozen=True)
class Axis:
    name: str
    values: np.ndarray
    attrs: Mapping[str, str]


@dataclass(frozen=True)
class GridAxes:
    rows: Axis
    cols: Axis
    #: The attributes of a CF grid mapping; empty for plain latitude and longitude.
    mapping: Mapping[str, Any]


def angular_axes(grid: GridHeader, corners: Corners) -> GridAxes:
    """For a regular, Gaussian or rotated grid.

    The points are spread between the corners. The stated increments are not used: they may be absent, and
    edition 1 rounds them, so that their error would add up along a row.
    """
    lon = _longitudes(grid, corners).round(_DECIMALS)
    if grid.gaussian_rows:
        lat = _gaussian_latitudes(grid, corners)
    else:
        lat = np.linspace(corners.first_lat, corners.last_lat, grid.rows).round(_DECIMALS)
    if grid.south_pole is None:
        return GridAxes(
            rows=Axis("latitude", lat, {"units": "degrees_north"}),
            cols=Axis("longitude", lon, {"units": "degrees_east"}),
            mapping={},
        )
    pole_lat, pole_lon = grid.south_pole
    mapping = {
        "grid_mapping_name": "rotated_latitude_longitude",
        "grid_north_pole_latitude": -pole_lat,
        "grid_north_pole_longitude": pole_lon % 360 - 180,
    }
    if lon.min() >= 180:  # a rotated grid lies around its own zero meridian
        lon = lon - 360
    return GridAxes(
        rows=Axis("rlat", lat, {"standard_name": "grid_latitude", "units": "degrees"}),
        cols=Axis("rlon", lon, {"standard_name": "grid_longitude", "units": "degrees"}),
        mapping=mapping,
    )


def _longitudes(grid: GridHeader, corners: Corners) -> np.ndarray:
    """From the first point to the last, the way that the scan runs. Equal ends are a whole turn apart."""
    direction = -1 if grid.scan.westward else 1
    width = (direction * (corners.last_lon - corners.first_lon)) % 360
    if not width and grid.cols > 1:
        width = 360
    return corners.first_lon + direction * np.linspace(0, width, grid.cols)


def _gaussian_latitudes(grid: GridHeader, corners: Corners) -> np.ndarray:
    """Those between the corners, of the 2N latitudes whose sines are the roots of the Legendre polynomial P_2N."""
    from scipy.special import roots_legendre

    if grid.gaussian_rows > _MOST_GAUSSIAN_ROWS:
        raise Malformed(f"a Gaussian grid claims {grid.gaussian_rows:,} rows from pole to equator")
    sines, _ = roots_legendre(2 * grid.gaussian_rows)
    everywhere = np.degrees(np.arcsin(sines))
    south, north = sorted((corners.first_lat, corners.last_lat))
    is_inside = (everywhere >= south - _CORNER_TOLERANCE_DEGREES) & (everywhere <= north + _CORNER_TOLERANCE_DEGREES)
    if is_inside.sum() != grid.rows:
        raise Malformed("a Gaussian grid's rows do not match its corners")
    if corners.first_lat > corners.last_lat:
        return everywhere[is_inside][::-1]
    return everywhere[is_inside]


def projected_axes(grid: GridHeader, message: bytes) -> GridAxes:
    """For a Lambert, stereographic or Mercator grid, which GDAL places from one of its messages."""
    from .by_gdal import ascending_axes  # late, since GDAL may be absent

    placed = ascending_axes(message)
    if (placed.y.size, placed.x.size) != (grid.rows, grid.cols):
        raise RuntimeError("GDAL finds a grid of another size")
    y = placed.y if grid.scan.northward else placed.y[::-1]
    x = placed.x[::-1] if grid.scan.westward else placed.x
    return GridAxes(
        rows=Axis("y", y.round(_DECIMALS), {"standard_name": "projection_y_coordinate", "units": "m"}),
        cols=Axis("x", x.round(_DECIMALS), {"standard_name": "projection_x_coordinate", "units": "m"}),
        mapping={"crs_wkt": placed.crs_wkt},
    )
