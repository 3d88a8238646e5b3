"""Finding a variable's time and space axes: by CF attributes first, by usual names second."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass

from ..backends.store import Store, Variable

_UNITS = {"lat": r"degrees?[_ ]?n(orth)?", "lon": r"degrees?[_ ]?e(ast)?", "time": r"\w+ since .+"}
_STANDARD_NAMES = {
    "lat": ("latitude",),
    "lon": ("longitude",),
    "time": ("time",),
    "y": ("projection_y_coordinate", "grid_latitude"),
    "x": ("projection_x_coordinate", "grid_longitude"),
}
_NAMES = {
    "lat": ("lat", "latitude", "lats", "nav_lat", "xlat", "y"),
    "lon": ("lon", "longitude", "long", "lons", "nav_lon", "xlong", "x"),
    "time": ("time", "valid_time", "t", "times", "date", "datetime"),
    "y": ("y", "rlat", "yc"),
    "x": ("x", "rlon", "xc"),
}


@dataclass(frozen=True)
class Axes:
    """What describes a variable's steps and cells. There is lat and lon, or y, x and a mapping, or both."""

    #: Empty if the file holds one step, with a scalar time.
    time_dim: str
    space_dims: tuple[str, str]
    time: Variable | None
    lat: Variable | None
    lon: Variable | None
    y: Variable | None
    x: Variable | None
    mapping: Variable | None

    @property
    def key(self) -> tuple[object, ...]:
        """Equal for variables of one file that share a grid."""
        return (self.space_dims, *(v and v.name for v in (self.lat, self.lon, self.mapping)))


def _by_attributes(variable: Variable, role: str) -> bool:
    standard = variable.text("standard_name")
    if standard in _STANDARD_NAMES[role]:
        return True
    if role in ("y", "x"):
        return variable.text("axis").lower() == role
    is_rotated = standard.startswith("grid_")
    by_axis = role == "time" and variable.text("axis").upper() == "T"
    return by_axis or (not is_rotated and bool(re.fullmatch(_UNITS[role], variable.text("units").lower())))


def _by_name(variable: Variable, role: str) -> bool:
    is_projected = variable.text("standard_name").startswith(("projection_", "grid_"))
    in_degrees = variable.text("units").lower() in ("", "degree", "degrees", "deg")
    return variable.name.lower() in _NAMES[role] and (role not in ("lat", "lon") or (in_degrees and not is_projected))


def _find(candidates: Iterable[Variable], role: str) -> Variable | None:
    candidates = list(candidates)
    found = [v for v in candidates if _by_attributes(v, role)] or [v for v in candidates if _by_name(v, role)]
    # The time that a forecast is for, and an axis that runs, outrank a reference time.
    return min(
        found,
        key=lambda v: (v.shape in ((), (1,)), v.text("standard_name") != role, v.dims != (v.name,), len(v.dims)),
        default=None,
    )


def grid_mapping(store: Store, variable: Variable) -> Variable | None:
    """The variable's projection, unless that is plain latitude and longitude."""
    mapping = store.variables.get(variable.text("grid_mapping").partition(":")[0])
    if mapping is None:
        return None
    wkt = mapping.text("crs_wkt") or mapping.text("spatial_ref")
    name = mapping.text("grid_mapping_name")
    return mapping if name not in ("", "latitude_longitude") or wkt.startswith("PROJ") or "DERIVING" in wkt else None


def find_axes(store: Store, variable: Variable) -> Axes | None:
    """None if the variable is not a series on a grid."""
    if not variable.is_numeric or len(variable.dims) < 2 or len(set(variable.dims)) < len(variable.dims):
        return None
    others = [v for v in store.variables.values() if v is not variable and set(v.dims) <= set(variable.dims)]
    lines, mapping = [v for v in others if len(v.dims) == 1], grid_mapping(store, variable)
    time = _find((v for v in others if len(v.dims) <= 1), "time")
    named = next((dim for dim in variable.dims if dim.lower() in _NAMES["time"]), "")
    if time and not time.dims and named:
        time = None
    time_dim = time.dims[0] if time and time.dims else named

    y, x = (_find(lines, role) if mapping else None for role in ("y", "x"))
    # On a projected or turned grid, axes called y and x are not degrees; the 2-D coordinates are.
    planes = [v for v in others if len(set(v.dims) - {time_dim}) == 2 and v.name.lower() not in ("x", "y")]
    pools = [planes] if y and x else [[v for v in lines if v.name.lower() not in ("x", "y")], planes, lines]
    pairs = ((_find(pool, "lat"), _find(pool, "lon")) for pool in pools)
    lat, lon = next((pair for pair in pairs if pair[0] and pair[1]), (None, None))
    if y and x:
        space = [*y.dims, *x.dims]
    elif lat and lon and variable.name.lower() not in (*_NAMES["lat"], *_NAMES["lon"]):
        space = [dim for dim in dict.fromkeys((*lat.dims, *lon.dims)) if dim != time_dim]
    else:
        return None
    if not (time or time_dim) or len({time_dim, *space}) != 3:
        return None
    return Axes(time_dim, (space[0], space[1]), time, lat, lon, y, x, mapping)
