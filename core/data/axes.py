"""Finding a variable's time, latitude and longitude: by CF attributes first, by usual names second."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from ..errors import ChdError
from .formats.store import Store, Variable
from .grid import Grid, LatLonGrid
from .packing import unpack

_UNITS = {"lat": r"degrees?_?n(orth)?", "lon": r"degrees?_?e(ast)?", "time": r"\w+ since .+"}
_STANDARD_NAMES = {"latitude": "lat", "longitude": "lon", "time": "time"}
_NAMES = {
    "lat": ("lat", "latitude", "lats", "y"),
    "lon": ("lon", "longitude", "long", "lons", "x"),
    "time": ("time", "valid_time", "t", "times", "date", "datetime"),
}


@dataclass(frozen=True)
class Axes:
    """The dimensions along which a variable's steps, rows and columns run, and their coordinates."""

    time_dim: str
    row_dim: str
    col_dim: str
    lat: Variable
    lon: Variable


@dataclass(frozen=True)
class Layout:
    """A grid in our order (south to north, west to east), and where the file keeps each row and column."""

    grid: Grid
    file_rows: np.ndarray
    file_cols: np.ndarray


def _has_role_by_attributes(variable: Variable, role: str) -> bool:
    return (
        bool(re.fullmatch(_UNITS[role], variable.text("units").lower()))
        or _STANDARD_NAMES.get(variable.text("standard_name")) == role
        or (role == "time" and variable.text("axis").upper() == "T")
    )


def _has_role_by_name(variable: Variable, role: str) -> bool:
    is_projected = variable.text("standard_name").startswith(("projection_", "grid_"))
    in_degrees = variable.text("units").lower() in ("", "degree", "degrees", "deg")
    return variable.name.lower() in _NAMES[role] and (role == "time" or (in_degrees and not is_projected))


def _coordinate(store: Store, variable: Variable, role: str) -> Variable | None:
    along = [v for v in store.variables.values() if len(v.dims) == 1 and v.dims[0] in variable.dims]
    along.sort(key=lambda v: (v.shape[0] == 1, v.name != v.dims[0]))
    for has_role in (_has_role_by_attributes, _has_role_by_name):
        for candidate in along:
            if has_role(candidate, role):
                return candidate
    return None


def find_axes(store: Store, variable: Variable) -> Axes | None:
    """None if the variable is not a series on a latitude-longitude grid."""
    lat, lon, time = (_coordinate(store, variable, role) for role in ("lat", "lon", "time"))
    named = [dim for dim in variable.dims if dim.lower() in _NAMES["time"]]
    time_dim = time.dims[0] if time else next(iter(named), None)
    if not (variable.is_numeric and lat and lon and time_dim) or len({time_dim, *lat.dims, *lon.dims}) < 3:
        return None
    return Axes(time_dim, lat.dims[0], lon.dims[0], lat, lon)


def read_coordinate(store: Store, variable: Variable) -> np.ndarray:
    values = unpack(store.read(variable.name), variable.attrs)
    # Through text, float32's 13.1 becomes 13.1 and not 13.100000381.
    return values.astype(str).astype(float) if values.dtype == np.float32 and values.ndim == 1 else values.astype(float)


def read_layout(store: Store, axes: Axes) -> Layout:
    lat, lon = read_coordinate(store, axes.lat), read_coordinate(store, axes.lon)
    if not (lat.size and lon.size and (np.abs(lat) <= 90.001).all() and (np.abs(lon) <= 720).all()):
        raise ChdError(
            f"In {store.name}, {axes.lat.name} and {axes.lon.name} are not all latitudes and longitudes "
            "in degrees; mend the coordinates."
        )
    if np.unique(lat).size < lat.size or np.unique(lon).size < lon.size:
        raise ChdError(f"{store.name} repeats a latitude or longitude; remove the repeated rows or columns.")
    file_rows = np.argsort(lat)
    # A global file may repeat its first meridian at the end; this keeps one copy.
    east, file_cols = np.unique(((lon + 180.0) % 360.0).round(9), return_index=True)
    gaps = np.diff(east, prepend=east[-1] - 360.0)
    # A regional grid starts after its widest gap, wherever the file's own seam lies.
    first = int(np.argmax(gaps)) if east.size < 3 or gaps.max() > 1.5 * np.sort(gaps)[-2] else 0
    east = np.append(east[first:], east[:first] + 360.0)
    grid = LatLonGrid(np.clip(lat[file_rows], -90.0, 90.0), (east - 180.0).round(9))
    return Layout(grid, file_rows, np.roll(file_cols, -first))
