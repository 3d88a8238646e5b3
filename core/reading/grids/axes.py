"""Finding a variable's time and space axes: by CF attributes first, by usual names second."""

from __future__ import annotations

import re
from dataclasses import dataclass

from ..backends.store import Store, Variable


@dataclass(frozen=True)
class Axes:
    """What describes a variable's steps and cells. There is lat and lon, or y, x and a mapping, or both."""

    #: Empty if the file holds one step, with a scalar time.
    time_dim: str
    #: The dimensions of the rows and of the columns.
    space_dims: tuple[str, str]
    #: None if the time dimension has no coordinate.
    time: Variable | None
    #: In degrees, as lines (1-D) or planes (2-D).
    lat: Variable | None
    lon: Variable | None
    #: Lines in the projection that ``mapping`` describes.
    y: Variable | None
    x: Variable | None
    mapping: Variable | None


@dataclass(frozen=True)
class _Role:
    """The signs by which one kind of coordinate is known."""

    standard_names: tuple[str, ...]
    #: In lower case. They count only if no variable has any of the other signs.
    usual_names: tuple[str, ...]
    #: A pattern for the attribute ``units``, in lower case.
    units: str | None = None
    #: The attribute ``axis``.
    axis: str | None = None
    is_geographic: bool = False


_LATITUDE = _Role(
    standard_names=("latitude",),
    usual_names=("lat", "latitude", "lats", "nav_lat", "xlat", "y"),
    units=r"degrees?[_ ]?n(orth)?",
    is_geographic=True,
)
_LONGITUDE = _Role(
    standard_names=("longitude",),
    usual_names=("lon", "longitude", "long", "lons", "nav_lon", "xlong", "x"),
    units=r"degrees?[_ ]?e(ast)?",
    is_geographic=True,
)
_TIME = _Role(
    standard_names=("time",),
    usual_names=("time", "valid_time", "t", "times", "date", "datetime"),
    units=r"\w+ since .+",
    axis="T",
)
_Y = _Role(standard_names=("projection_y_coordinate", "grid_latitude"), usual_names=("y", "rlat", "yc"), axis="Y")
_X = _Role(standard_names=("projection_x_coordinate", "grid_longitude"), usual_names=("x", "rlon", "xc"), axis="X")


def find_axes(store: Store, variable: Variable) -> Axes | None:
    """The axes of a series on a grid, or None if the variable is anything else."""
    has_repeated_dims = len(set(variable.dims)) < len(variable.dims)
    if not variable.is_numeric or len(variable.dims) < 2 or has_repeated_dims:
        return None
    coordinates = _possible_coordinates(store, variable)
    time, time_dim = _find_time(variable, coordinates)
    if not time and not time_dim:
        return None

    mapping = _find_mapping(store, variable)
    y = _find(_Y, _lines(coordinates)) if mapping else None
    x = _find(_X, _lines(coordinates)) if mapping else None
    lat, lon = _find_lat_lon(coordinates, time_dim, is_projected=bool(y and x))
    if y and x:
        space_dims = [*y.dims, *x.dims]
    elif lat and lon and not _is_named_as_lat_or_lon(variable):
        space_dims = _space_dims_of(lat, lon, time_dim)
    else:
        return None
    if len({time_dim, *space_dims}) != 3:  # stations, for one, have lat and lon along a single dimension
        return None
    return Axes(time_dim, (space_dims[0], space_dims[1]), time=time, lat=lat, lon=lon, y=y, x=x, mapping=mapping)


def _possible_coordinates(store: Store, variable: Variable) -> list[Variable]:
    """The other variables that have no dimension which this one lacks."""
    others = [other for other in store.variables.values() if other is not variable]
    return [other for other in others if set(other.dims) <= set(variable.dims)]


def _lines(coordinates: list[Variable]) -> list[Variable]:
    return [coordinate for coordinate in coordinates if len(coordinate.dims) == 1]


def _find_time(variable: Variable, coordinates: list[Variable]) -> tuple[Variable | None, str]:
    """The time coordinate and the time dimension. Either may be absent."""
    time = _find(_TIME, [coordinate for coordinate in coordinates if len(coordinate.dims) <= 1])
    if time and time.dims:
        return time, time.dims[0]
    for dim in variable.dims:
        if dim.lower() in _TIME.usual_names:
            return None, dim  # a scalar time cannot date the steps along it
    return time, ""


def _find_mapping(store: Store, variable: Variable) -> Variable | None:
    """The variable that describes the projection, unless that is plain latitude and longitude."""
    name = variable.text("grid_mapping").partition(":")[0]  # CF also allows "crs: x y"
    mapping = store.variables.get(name)
    if mapping is None:
        return None
    names_a_projection = mapping.text("grid_mapping_name") not in ("", "latitude_longitude")
    wkt = mapping.text("crs_wkt") or mapping.text("spatial_ref")
    is_projected_or_rotated = wkt.startswith("PROJ") or "DERIVING" in wkt
    return mapping if names_a_projection or is_projected_or_rotated else None


def _find_lat_lon(
    coordinates: list[Variable], time_dim: str, is_projected: bool
) -> tuple[Variable | None, Variable | None]:
    """Both or neither: from lines, else from planes, and only as a last resort from lines called y and x.

    On a projected or rotated grid the lines are not degrees, so only planes will do.
    """
    not_x_or_y = [coordinate for coordinate in coordinates if coordinate.name.lower() not in ("x", "y")]
    planes = [coordinate for coordinate in not_x_or_y if len(set(coordinate.dims) - {time_dim}) == 2]
    groups = [planes] if is_projected else [_lines(not_x_or_y), planes, _lines(coordinates)]
    for candidates in groups:
        lat = _find(_LATITUDE, candidates)
        lon = _find(_LONGITUDE, candidates)
        if lat and lon:
            return lat, lon
    return None, None


def _is_named_as_lat_or_lon(variable: Variable) -> bool:
    """WRF repeats its latitudes and longitudes at every step, which makes them look like series."""
    return variable.name.lower() in (*_LATITUDE.usual_names, *_LONGITUDE.usual_names)


def _space_dims_of(lat: Variable, lon: Variable, time_dim: str) -> list[str]:
    distinct_dims = dict.fromkeys((*lat.dims, *lon.dims))
    return [dim for dim in distinct_dims if dim != time_dim]


def _find(role: _Role, candidates: list[Variable]) -> Variable | None:
    """The candidate that fits the role best, if any does."""
    found = [candidate for candidate in candidates if _fits_by_attributes(candidate, role)]
    if not found:
        found = [candidate for candidate in candidates if _fits_by_name(candidate, role)]
    return min(found, key=_drawbacks, default=None)


def _fits_by_attributes(variable: Variable, role: _Role) -> bool:
    standard_name = variable.text("standard_name")
    if standard_name in role.standard_names or variable.text("axis").upper() == role.axis:
        return True
    is_rotated = standard_name.startswith("grid_")  # such axes may claim the units degrees_north and degrees_east
    if role.units is None or is_rotated:
        return False
    return bool(re.fullmatch(role.units, variable.text("units").lower()))


def _fits_by_name(variable: Variable, role: _Role) -> bool:
    if variable.name.lower() not in role.usual_names:
        return False
    if not role.is_geographic:
        return True
    is_projected = variable.text("standard_name").startswith(("projection_", "grid_"))
    may_be_degrees = variable.text("units").lower() in ("", "degree", "degrees", "deg")
    return may_be_degrees and not is_projected


def _drawbacks(variable: Variable) -> tuple[bool, bool, bool, int]:
    """A key that sorts the best candidate first. By it, the time that a forecast is for beats its reference time."""
    has_one_value = variable.shape in ((), (1,))
    may_be_reference_time = variable.text("standard_name") != "time"
    is_auxiliary = variable.dims != (variable.name,)
    return has_one_value, may_be_reference_time, is_auxiliary, len(variable.dims)
