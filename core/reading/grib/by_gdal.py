"""What is left to GDAL: compressed packings, the place of projected grids, and the names that it gives."""

from __future__ import annotations

import re
import struct
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from osgeo import gdal

from ..backends.gdal_store import gdal_calls
from .headers import Packing

#: GDAL's names, or ECMWF's table and code where it has none, as ERA5's NetCDF files have them.
_NETCDF_NAMES = {
    "10U": "u10",
    "10V": "v10",
    "2T": "t2m",
    "228.246": "u100",
    "228.247": "v100",
    "128.49": "fg10",
    "128.123": "fg10",
    "SSRD": "ssrd",
    "UGRD": "u",
    "VGRD": "v",
}
_MISSING = 0xFF
_MISSING_4 = 0xFFFFFFFF


@contextmanager
def _opened(message: bytes) -> Iterator[Any]:
    """One message as a GDAL dataset, in which each field is a band. Raises ``RuntimeError`` if GDAL fails."""
    path = f"/vsimem/chd-{uuid.uuid4().hex}.grib"
    with gdal_calls():
        gdal.FileFromMemBuffer(path, message)
        try:
            yield gdal.OpenEx(path, gdal.OF_RASTER, allowed_drivers=["GRIB"], open_options=["USE_IDX=NO"])
        finally:
            gdal.Unlink(path)


def version() -> str:
    return str(gdal.VersionInfo("RELEASE_NAME"))


def unpacked_by_gdal(packing: Packing, data: bytes, count: int) -> np.ndarray:
    """The ``count`` values that ``data`` holds, in their stored order.

    Given the real message, GDAL would flip rows, shift longitudes and turn kelvins into °C, each depending on its
    version. So it is given the packed values as the one row of a field of no known parameter.
    """
    with _opened(_bare_message(packing, data, count)) as dataset:
        band = dataset.GetRasterBand(1)
        values = band.ReadAsArray().ravel()
        no_data = band.GetNoDataValue()  # complex packing can mark missing values itself
    if no_data is not None:
        values[values == no_data] = np.nan
    return values.astype(np.float32)


def _bare_message(packing: Packing, data: bytes, count: int) -> bytes:
    """A GRIB2 message around the packed values, with the least that each other section must say."""

    def section(number: int, content: bytes) -> bytes:
        return struct.pack(">IB", 5 + len(content), number) + content

    identification = struct.pack(">HHBBBHBBBBBBB", _MISSING, 0, 2, 0, 0, 2000, 1, 1, 0, 0, 0, 0, 0)
    # Template 3.0 on a sphere: one row along the equator, with a millionth of a degree between its points.
    grid_kind = struct.pack(">BIBBH", 0, count, 0, 0, 0)
    earth = struct.pack(">B", 6) + bytes(15)
    row = struct.pack(">IIIIIIBIIIIB", count, 1, 0, _MISSING_4, 0, 0, 0x30, 0, count - 1, 1, 1, 0)
    # Template 4.0: an analysis of a missing parameter at the surface.
    product = struct.pack(">HHBBBBBHBBI", 0, 0, _MISSING, _MISSING, 0, 0, 0, 0, 0, 1, 0)
    levels = struct.pack(">BBIBBI", 1, 0, 0, _MISSING, _MISSING, _MISSING_4)
    sections = [
        section(1, identification),
        section(3, grid_kind + earth + row),
        section(4, product + levels),
        packing.definition,
        section(6, bytes([_MISSING])),
        section(7, data),
        b"7777",
    ]
    body = b"".join(sections)
    return b"GRIB" + struct.pack(">HBBQ", 0, 0, 2, 16 + len(body)) + body


@dataclass(frozen=True)
class ProjectedAxes:
    """The centres of a projected grid's rows and columns, both ascending, in the units of its CRS."""

    y: np.ndarray
    x: np.ndarray
    crs_wkt: str


def ascending_axes(message: bytes) -> ProjectedAxes:
    with _opened(message) as dataset:
        west, cell_width, _, north, _, cell_height = dataset.GetGeoTransform()
        y = north + cell_height * (np.arange(dataset.RasterYSize) + 0.5)
        x = west + cell_width * (np.arange(dataset.RasterXSize) + 0.5)
        return ProjectedAxes(np.sort(y), np.sort(x), dataset.GetSpatialRef().ExportToWkt(["FORMAT=WKT2"]))


def name_by_gdal(message: bytes, position: int) -> str:
    """What version 0.1 called a field: GDAL's element in lower case, with its height or its kind of level."""
    with _opened(message) as dataset:
        tags = dataset.GetRasterBand(position + 1).GetMetadata()
    element = re.sub(r"var(\d+) of table (\d+) of center ECMWF", r"\2.\1", tags.get("GRIB_ELEMENT", ""))
    name = _NETCDF_NAMES.get(element) or re.sub(r"\W+", "_", element.lower())
    surface = tags.get("GRIB_SHORT_NAME", "")  # as "100-HTGL"
    kind = surface.rpartition("-")[2]
    if kind in ("ISBL", "SFC"):
        return name
    if kind != "HTGL":
        return f"{name}_{kind.lower()}"
    height = re.match(r"\d+(\.\d+)?", surface)
    return f"{name}{float(height[0]) if height else 0:g}"
