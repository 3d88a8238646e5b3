"""GRIB messages, presented as CF variables.

It uses GDAL's band interface: the multidimensional one splits a variable whose messages alternate with
another's, which is how ERA5 is delivered.
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal

from ...errors import ChdError
from .gdal_store import gdal_calls
from .store import NETCDF_LOCK, Store, Variable, damaged

#: GDAL's names, or ECMWF's table and code where it has none, as the names and units of ERA5's NetCDF files.
_NAMES = {
    "10U": ("u10", "m s-1"),
    "10V": ("v10", "m s-1"),
    "2T": ("t2m", ""),
    "228.246": ("u100", "m s-1"),
    "228.247": ("v100", "m s-1"),
    "128.49": ("fg10", "m s-1"),
    "128.123": ("fg10", "m s-1"),
    "SSRD": ("ssrd", "J m-2"),
    "UGRD": ("u", ""),
    "VGRD": ("v", ""),
}


def _whole_messages_bytes(path: Path) -> int:
    """GDAL would quietly drop a last message that is cut short, and prints to stdout about padding."""
    with path.open("rb") as file:
        start = file.seek(max(0, path.stat().st_size - 2**16))
        tail = file.read().rstrip(b"\0\r\n\x03")
    if not tail.endswith(b"7777"):
        raise damaged(path.name, "its last message is incomplete")
    return start + len(tail)


def _identity(tags: dict[str, str]) -> tuple[str, str, float]:
    """A message's variable, units and level."""
    element = re.sub(r"var(\d+) of table (\d+) of center ECMWF", r"\2.\1", tags["GRIB_ELEMENT"])
    name, units = _NAMES.get(element, (re.sub(r"\W+", "_", element.lower()), ""))
    number = re.match(r"\d+(\.\d+)?", tags["GRIB_SHORT_NAME"])
    level, surface = float(number[0]) if number else 0.0, tags["GRIB_SHORT_NAME"].rpartition("-")[2]
    if surface == "HTGL":
        name, level = f"{name}{level:g}", 0.0
    elif surface == "ISBL":
        level /= 100 if "GRIB_DISCIPLINE" in tags else 1  # the second edition counts in Pa
    elif surface != "SFC":
        name += f"_{surface.lower()}"
    units = units or tags["GRIB_UNIT"].strip("[]")
    return name, "" if units == "-" else units, level


class GribStore(Store):
    reader = "gdal"

    def __init__(self, path: Path) -> None:
        self.name, self.attrs = path.name, {}
        self._axes: dict[str, np.ndarray] = {}
        #: [time, level, member]: band numbers, or 0 where there is no message.
        self._bands: dict[str, np.ndarray] = {}
        self._variables: dict[str, Variable] = {}
        self.variables = self._variables
        try:
            with gdal_calls():
                whole = f"/vsisubfile/0_{_whole_messages_bytes(path)},{path}"
                self._dataset = gdal.OpenEx(
                    whole, gdal.OF_RASTER, allowed_drivers=["GRIB"], open_options=["USE_IDX=NO"]
                )
                self._describe()
        except (RuntimeError, KeyError) as error:
            raise damaged(self.name, "GDAL cannot open it") from error

    def _add_axis(self, name: str, values: Any, **attrs: str) -> str:
        self._axes[name] = np.asarray(values, dtype=float)
        self._variables[name] = Variable(name, (name,), (len(values),), True, attrs, (1,))
        return name

    def _describe(self) -> None:
        dataset = self._dataset
        west, width, _, north, _, height = dataset.GetGeoTransform()
        rows, cols, crs = dataset.RasterYSize, dataset.RasterXSize, dataset.GetSpatialRef()
        if crs is None:
            raise ChdError(f"GDAL cannot place the grid of {self.name}; convert it to a regular grid or to NetCDF.")
        is_plain = (
            crs.IsGeographic() and not crs.IsDerivedGeographic()
            if hasattr(crs, "IsDerivedGeographic")
            else crs.IsGeographic()
        )
        y = self._add_axis("latitude" if is_plain else "y", (north + height * (np.arange(rows) + 0.5)).round(8))
        x = self._add_axis("longitude" if is_plain else "x", (west + width * (np.arange(cols) + 0.5)).round(8))
        if not is_plain:
            self._variables["crs"] = Variable("crs", (), (), True, {"crs_wkt": crs.ExportToWkt(["FORMAT=WKT2"])}, ())

        messages: dict[str, dict[tuple[int, float], list[int]]] = {}
        attrs = {}
        for number in range(1, dataset.RasterCount + 1):
            tags = dataset.GetRasterBand(number).GetMetadata()
            name, units, level = _identity(tags)
            attrs[name] = {"units": units, "long_name": tags["GRIB_COMMENT"], "grid_mapping": "crs"}
            messages.setdefault(name, {}).setdefault((int(tags["GRIB_VALID_TIME"].split()[0]), level), []).append(
                number
            )
        for name, found in messages.items():
            times, levels = (np.unique(axis) for axis in zip(*found))
            # Ensemble members repeat every time; a stray repeat is counted once.
            members = min(map(len, found.values()))
            self._bands[name] = np.zeros((times.size, levels.size, members), dtype=int)
            for (time, level), numbers in found.items():
                self._bands[name][np.searchsorted(times, time), np.searchsorted(levels, level)] = numbers[:members]
            dims = (
                self._own_axis("time", name, times, units="seconds since 1970-01-01"),
                self._own_axis("level", name, levels),
                self._own_axis("member", name, np.arange(members)),
            )
            shape = (*self._bands[name].shape, rows, cols)
            self._variables[name] = Variable(name, (*dims, y, x), shape, True, attrs[name], (1, 1, 1, rows, cols))

    def _own_axis(self, axis: str, variable: str, values: np.ndarray, **attrs: str) -> str:
        is_free = axis not in self._axes or np.array_equal(self._axes[axis], values)
        return self._add_axis(axis if is_free else f"{axis}_{variable}", values, **attrs)

    def read(self, name: str, index: Sequence[slice] | None = None) -> np.ndarray:
        index = index or [slice(0, size) for size in self.variables[name].shape]
        if name in self._axes:
            return self._axes[name][index[0]]
        bands, rows, cols = self._bands[name][tuple(index[:3])], index[3], index[4]
        values = np.full((*bands.shape, rows.stop - rows.start, cols.stop - cols.start), np.nan)
        try:
            with gdal_calls():
                for place in itertools.product(*map(range, bands.shape)):
                    if bands[place]:
                        band = self._dataset.GetRasterBand(int(bands[place]))
                        field = band.ReadAsArray(cols.start, rows.start, *values.shape[:2:-1])
                        values[place] = np.where(field == band.GetNoDataValue(), np.nan, field.astype(float))
                        band.FlushCache()
        except RuntimeError as error:
            raise damaged(self.name, error) from error
        return values

    def close(self) -> None:
        with NETCDF_LOCK:
            self._dataset = None
