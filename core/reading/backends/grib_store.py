"""GRIB messages, presented as CF variables of [time, level, member, row, column].

It uses GDAL's band interface, in which each message is a band. The multidimensional one splits a variable whose
messages alternate with another's, which is how ERA5 is delivered.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from osgeo import gdal, osr

from ...errors import ChdError
from .gdal_store import gdal_calls
from .store import NETCDF_LOCK, Store, Variable, damaged

#: From GDAL's name, or ECMWF's table and code where it has none, to the name in ERA5's NetCDF files.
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
#: Units that take the place of GDAL's, which lacks some of these.
_UNITS = {"u10": "m s-1", "v10": "m s-1", "u100": "m s-1", "v100": "m s-1", "fg10": "m s-1", "ssrd": "J m-2"}
_PASCALS_PER_HECTOPASCAL = 100
_END_OF_MESSAGE = b"7777"
#: What may follow the last message, and how far back from the file's end we look past it.
_PADDING = b"\0\r\n\x03"
_MOST_PADDING_BYTES = 2**16
#: Rounding to this many decimals removes the noise that sums of cell sizes leave in the coordinates.
_COORDINATE_DECIMALS = 8
#: GDAL counts bands from 1.
_NO_BAND = 0


@dataclass(frozen=True)
class _Message:
    band: int
    variable: str
    units: str
    long_name: str
    #: The time that it is valid for, since 1970.
    seconds: int
    level: float


class GribStore(Store):
    reader = "gdal"

    def __init__(self, path: Path) -> None:
        self.name = path.name
        self.attrs = {}
        self.variables: dict[str, Variable] = {}
        self._axes: dict[str, np.ndarray] = {}
        #: For each variable, its band numbers as [time, level, member].
        self._bands: dict[str, np.ndarray] = {}
        try:
            with gdal_calls():
                self._dataset = _open_without_padding(path)
                space_dims = self._add_grid()
                for name, messages in _messages_by_variable(self._dataset).items():
                    self._add_variable(name, messages, space_dims)
        except (RuntimeError, KeyError) as error:
            raise damaged(self.name, "GDAL cannot open it") from error

    def _add_grid(self) -> tuple[str, str]:
        """Add the axes of the rows and the columns, and return their names."""
        crs = self._dataset.GetSpatialRef()
        if crs is None:
            raise ChdError(f"GDAL cannot place the grid of {self.name}; convert it to a regular grid or to NetCDF.")
        west, cell_width, _, north, _, cell_height = self._dataset.GetGeoTransform()
        y = north + cell_height * (np.arange(self._dataset.RasterYSize) + 0.5)
        x = west + cell_width * (np.arange(self._dataset.RasterXSize) + 0.5)
        is_lat_lon = _is_lat_lon(crs)
        row_dim, col_dim = ("latitude", "longitude") if is_lat_lon else ("y", "x")
        self._add_axis(row_dim, y.round(_COORDINATE_DECIMALS))
        self._add_axis(col_dim, x.round(_COORDINATE_DECIMALS))
        if not is_lat_lon:
            attrs = {"crs_wkt": crs.ExportToWkt(["FORMAT=WKT2"])}
            self.variables["crs"] = Variable("crs", dims=(), shape=(), is_numeric=True, attrs=attrs, chunks=())
        return row_dim, col_dim

    def _add_variable(self, name: str, messages: list[_Message], space_dims: tuple[str, str]) -> None:
        seconds = np.unique([message.seconds for message in messages])
        levels = np.unique([message.level for message in messages])
        bands = _band_numbers(messages, seconds, levels)
        time_dim = self._add_axis_of(name, "time", seconds, units="seconds since 1970-01-01")
        level_dim = self._add_axis_of(name, "level", levels)
        member_dim = self._add_axis_of(name, "member", np.arange(bands.shape[-1]))
        grid_shape = (self._dataset.RasterYSize, self._dataset.RasterXSize)
        self._bands[name] = bands
        self.variables[name] = Variable(
            name=name,
            dims=(time_dim, level_dim, member_dim, *space_dims),
            shape=(*bands.shape, *grid_shape),
            is_numeric=True,
            attrs={"units": messages[-1].units, "long_name": messages[-1].long_name, "grid_mapping": "crs"},
            chunks=(1, 1, 1, *grid_shape),
        )

    def _add_axis_of(self, variable: str, axis: str, values: np.ndarray, **attrs: str) -> str:
        """Add a variable's axis and return its name, which includes the variable's if another's values differ."""
        if axis in self._axes and not np.array_equal(self._axes[axis], values):
            axis = f"{axis}_{variable}"
        self._add_axis(axis, values, **attrs)
        return axis

    def _add_axis(self, name: str, values: np.ndarray, **attrs: str) -> None:
        self._axes[name] = values.astype(float)
        self.variables[name] = Variable(
            name, dims=(name,), shape=values.shape, is_numeric=True, attrs=attrs, chunks=(1,)
        )

    def read(self, name: str, index: Sequence[slice] | None = None) -> np.ndarray:
        index = index or self.variables[name].whole
        if name in self._axes:
            return self._axes[name][index[0]]
        times, levels, members, rows, cols = index
        bands = self._bands[name][times, levels, members]
        values = np.full((*bands.shape, rows.stop - rows.start, cols.stop - cols.start), np.nan)
        try:
            with gdal_calls():
                for position, number in np.ndenumerate(bands):
                    if number != _NO_BAND:
                        values[position] = self._read_band(int(number), rows, cols)
        except RuntimeError as error:
            raise damaged(self.name, error) from error
        return values

    def _read_band(self, number: int, rows: slice, cols: slice) -> np.ndarray:
        band = self._dataset.GetRasterBand(number)
        stored = band.ReadAsArray(cols.start, rows.start, cols.stop - cols.start, rows.stop - rows.start)
        values = np.where(stored == band.GetNoDataValue(), np.nan, stored.astype(float))
        band.FlushCache()
        return values

    def close(self) -> None:
        with NETCDF_LOCK:
            self._dataset = None


def _open_without_padding(path: Path) -> gdal.Dataset:
    """GDAL would print to stdout about padding, and would quietly drop a last message that is cut short."""
    with path.open("rb") as file:
        tail_start = file.seek(max(0, path.stat().st_size - _MOST_PADDING_BYTES))
        tail = file.read().rstrip(_PADDING)
    if not tail.endswith(_END_OF_MESSAGE):
        raise damaged(path.name, "its last message is incomplete")
    messages_only = f"/vsisubfile/0_{tail_start + len(tail)},{path}"
    return gdal.OpenEx(messages_only, gdal.OF_RASTER, allowed_drivers=["GRIB"], open_options=["USE_IDX=NO"])


def _is_lat_lon(crs: osr.SpatialReference) -> bool:
    """A rotated pole is geographic too, but derived. Old GDALs cannot be asked that."""
    is_rotated = hasattr(crs, "IsDerivedGeographic") and crs.IsDerivedGeographic()
    return bool(crs.IsGeographic()) and not is_rotated


def _messages_by_variable(dataset: gdal.Dataset) -> dict[str, list[_Message]]:
    messages: dict[str, list[_Message]] = {}
    for band in range(1, dataset.RasterCount + 1):
        message = _describe_message(band, dataset.GetRasterBand(band).GetMetadata())
        messages.setdefault(message.variable, []).append(message)
    return messages


def _describe_message(band: int, tags: dict[str, str]) -> _Message:
    element = re.sub(r"var(\d+) of table (\d+) of center ECMWF", r"\2.\1", tags["GRIB_ELEMENT"])
    name = _NETCDF_NAMES.get(element) or re.sub(r"\W+", "_", element.lower())
    units = tags["GRIB_UNIT"].strip("[]")
    if element in _NETCDF_NAMES:
        units = _UNITS.get(name, units)
    variable, level = _variable_and_level(name, tags)
    return _Message(
        band=band,
        variable=variable,
        units="" if units == "-" else units,
        long_name=tags["GRIB_COMMENT"],
        seconds=int(tags["GRIB_VALID_TIME"].split()[0]),
        level=level,
    )


def _variable_and_level(name: str, tags: dict[str, str]) -> tuple[str, float]:
    """Read the surface, such as "100-HTGL". A height joins the name, as in u100; a pressure is a level, in hPa."""
    surface = tags["GRIB_SHORT_NAME"]
    number = re.match(r"\d+(\.\d+)?", surface)
    level = float(number[0]) if number else 0.0
    surface_kind = surface.rpartition("-")[2]
    if surface_kind == "HTGL":
        return f"{name}{level:g}", 0.0
    is_second_edition = "GRIB_DISCIPLINE" in tags
    if surface_kind == "ISBL" and is_second_edition:
        return name, level / _PASCALS_PER_HECTOPASCAL
    if surface_kind in ("ISBL", "SFC"):
        return name, level
    return f"{name}_{surface_kind.lower()}", level


def _band_numbers(messages: list[_Message], seconds: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """One variable's bands as [time, level, member], where the members are the messages that share both."""
    repeats: dict[tuple[int, float], list[int]] = {}
    for message in messages:
        repeats.setdefault((message.seconds, message.level), []).append(message.band)
    # Ensemble members repeat at every time; a stray repeat is counted once.
    members = min(len(numbers) for numbers in repeats.values())
    bands = np.full((seconds.size, levels.size, members), _NO_BAND)
    for (second, level), numbers in repeats.items():
        bands[np.searchsorted(seconds, second), np.searchsorted(levels, level)] = numbers[:members]
    return bands
