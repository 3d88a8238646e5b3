"""Finding a variable's time and space axes."""

from __future__ import annotations

from dataclasses import dataclass

from ..backends.store import Store, Variable
from .clock import Clock, find_clock, find_time
from .roles import LATITUDE, LONGITUDE, PROJECTED_X, PROJECTED_Y, find_role, lines_among, possible_coordinates


@dataclass(frozen=True)
class Axes:
    """What describes a variable's steps and cells. There is lat and lon, or y, x and a mapping, or both."""

    clock: Clock
    #: The dimensions of the rows and of the columns.
    space_dims: tuple[str, str]
    #: In degrees, as lines (1-D) or planes (2-D).
    lat: Variable | None
    lon: Variable | None
    #: Lines in the projection that ``mapping`` describes.
    y: Variable | None
    x: Variable | None
    mapping: Variable | None

    @property
    def time_dim(self) -> str:
        """Empty if the file holds one step, with a scalar time."""
        return self.clock.dims[0] if self.clock.dims else ""


def find_axes(store: Store, variable: Variable) -> Axes | None:
    """The axes of a series on a grid, or None if the variable is anything else."""
    has_repeated_dims = len(set(variable.dims)) < len(variable.dims)
    if not variable.is_numeric or len(variable.dims) < 2 or has_repeated_dims:
        return None
    coordinates = possible_coordinates(store, variable)
    time, time_dim = find_time(variable, coordinates)
    if not time and not time_dim:
        return None

    mapping = _find_mapping(store, variable)
    y = find_role(PROJECTED_Y, lines_among(coordinates)) if mapping else None
    x = find_role(PROJECTED_X, lines_among(coordinates)) if mapping else None
    lat, lon = _find_lat_lon(coordinates, time_dim, is_projected=bool(y and x))
    if y and x:
        space_dims = [*y.dims, *x.dims]
    elif lat and lon and not _is_named_as_lat_or_lon(variable):
        space_dims = _space_dims_of(lat, lon, time_dim)
    else:
        return None
    if len({time_dim, *space_dims}) != 3:  # stations, for one, have lat and lon along a single dimension
        return None
    clock = find_clock(variable, coordinates, space_dims)
    return Axes(clock, (space_dims[0], space_dims[1]), lat=lat, lon=lon, y=y, x=x, mapping=mapping)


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
    groups = [planes] if is_projected else [lines_among(not_x_or_y), planes, lines_among(coordinates)]
    for candidates in groups:
        lat = find_role(LATITUDE, candidates)
        lon = find_role(LONGITUDE, candidates)
        if lat and lon:
            return lat, lon
    return None, None


def _is_named_as_lat_or_lon(variable: Variable) -> bool:
    """WRF repeats its latitudes and longitudes at every step, which makes them look like series."""
    return variable.name.lower() in (*LATITUDE.usual_names, *LONGITUDE.usual_names)


def _space_dims_of(lat: Variable, lon: Variable, time_dim: str) -> list[str]:
    distinct_dims = dict.fromkeys((*lat.dims, *lon.dims))
    return [dim for dim in distinct_dims if dim != time_dim]
