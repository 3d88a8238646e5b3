"""Finding the stations and times of a CF timeSeries (CF conventions, chapter 9 and appendix H.2).

=================  ======================  =========================================================
Form               Values                  Which station and time
=================  ======================  =========================================================
orthogonal         [station, time]         all share one time axis
single             [time]                  the place is a scalar
incomplete         [station, observation]  the times have the same shape, with gaps
contiguous ragged  [observation]           a count for each station, marked by ``sample_dimension``
indexed ragged     [observation]           a station for each value, marked by ``instance_dimension``
=================  ======================  =========================================================

Few files keep to the convention fully, so the shapes decide, and not the attribute ``featureType``.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ..backends.hdf5_files import has_unnamed_dims
from ..backends.store import Store, Variable
from .clock import Clock, find_clock
from .roles import LATITUDE, LONGITUDE, TIME, find_role, possible_coordinates

#: What a variable with the stations' names is called where none has the attribute cf_role, best first.
_USUAL_ID_NAMES = ("station_id", "station_name", "stationname", "site_id", "site_name", "station", "site", "name", "id")
#: Dimensions that count stations even where the file does not place them.
_USUAL_STATION_DIMS = ("station", "stations", "site", "sites", "location", "locations", "region")


@dataclass(frozen=True)
class StationAxes:
    #: Empty for a single station.
    station_dim: str
    #: In the incomplete form, its time also runs along the stations.
    clock: Clock
    lat: Variable | None
    lon: Variable | None
    ids: Variable | None
    #: In the ragged forms, the counts or the indices.
    link: Variable | None

    @property
    def shares_times(self) -> bool:
        """Whether all stations have one time axis."""
        has_own_times = self.clock.time is not None and self.station_dim in self.clock.time.dims
        return self.link is None and not has_own_times


def holds_stations(stores: Sequence[Store]) -> bool:
    return any(find_station_axes(store, variable) for store in stores for variable in store.variables.values())


def find_station_axes(store: Store, variable: Variable) -> StationAxes | None:
    """The axes of a series at fixed stations, or None if the variable is anything else."""
    if not _may_be_series(store, variable):
        return None
    link, station_dim = _find_link(store, variable)
    dims = {*variable.dims, station_dim}
    others = [other for other in store.variables.values() if other is not variable]
    lines = [other for other in others if len(other.dims) <= 1 and set(other.dims) <= dims]
    lat = find_role(LATITUDE, [line for line in lines if line.name.lower() != "y"])
    lon = find_role(LONGITUDE, [line for line in lines if line.name.lower() != "x"])
    if lat and lon and lat.dims != lon.dims:
        return None
    if lat and lon and lat.dims:
        station_dim = lat.dims[0]
    station_dim = station_dim or _dim_of_names(variable, lines)
    ids = _find_ids(others, variable, station_dim)
    is_placed_or_named = (lat and lon) or ids
    clock = _find_clock(store, variable, station_dim)
    if clock is None or not is_placed_or_named:
        return None
    return StationAxes(station_dim, clock, lat=lat, lon=lon, ids=ids, link=link)


def _may_be_series(store: Store, variable: Variable) -> bool:
    """It holds numbers, and is no coordinate or other part of the layout."""
    if not variable.is_numeric or not variable.dims or has_unnamed_dims(variable.dims):
        return False
    is_layout = any(key in variable.attrs for key in ("cf_role", "sample_dimension", "instance_dimension"))
    is_coordinate = variable.name in variable.dims or any(
        find_role(role, [variable]) for role in (TIME, LATITUDE, LONGITUDE)
    )
    is_referred_to = any(
        variable.name in (other.text("bounds"), *other.text("coordinates").split())
        for other in store.variables.values()
    )
    has_repeated_dims = len(set(variable.dims)) < len(variable.dims)
    return not (is_layout or is_coordinate or is_referred_to or has_repeated_dims)


def _find_link(store: Store, variable: Variable) -> tuple[Variable | None, str]:
    """What ties a ragged variable's values to their stations, and the stations' dimension."""
    for other in store.variables.values():
        if len(other.dims) != 1:
            continue
        if other.text("sample_dimension") in variable.dims:
            return other, other.dims[0]
        if other.text("instance_dimension") and other.dims[0] in variable.dims:
            return other, other.text("instance_dimension")
    return None, ""


def _dim_of_names(variable: Variable, lines: list[Variable]) -> str:
    """The dimension of stations that have no place; empty if there is none."""
    marked = [line.dims[0] for line in lines if line.dims and _is_marked_as_id(line)]
    usual = [dim for dim in variable.dims if dim.lower() in _USUAL_STATION_DIMS]
    return next(iter([*marked, *usual]), "")


def _is_marked_as_id(variable: Variable) -> bool:
    return variable.text("cf_role") == "timeseries_id"


def _find_ids(others: list[Variable], variable: Variable, station_dim: str) -> Variable | None:
    """The variable with the stations' names. A single station's may still be spelled out along a dimension."""
    if station_dim:
        candidates = [other for other in others if other.dims == (station_dim,)]
    else:
        candidates = [other for other in others if len(other.dims) <= 1 and not set(other.dims) & set(variable.dims)]
    by_name = {candidate.name.lower(): candidate for candidate in candidates}
    marked = [candidate for candidate in candidates if _is_marked_as_id(candidate)]
    usual = [by_name[name] for name in (*_USUAL_ID_NAMES, station_dim.lower()) if name in by_name]
    is_place = [find_role(role, usual) for role in (LATITUDE, LONGITUDE)]
    return next((ids for ids in (*marked, *usual) if not any(ids is place for place in is_place)), None)


def _find_clock(store: Store, variable: Variable, station_dim: str) -> Clock | None:
    """None if the variable does not run along time, or if its places do, as a ship's would."""
    coordinates = possible_coordinates(store, variable)
    not_of_stations = [coordinate for coordinate in coordinates if station_dim not in coordinate.dims]
    clock = find_clock(variable, not_of_stations, space_dims=())
    planes = [coordinate for coordinate in coordinates if len(coordinate.dims) == 2 and station_dim in coordinate.dims]
    own_times = find_role(TIME, planes)
    if own_times and not (clock.time and clock.dims):
        return Clock(tuple(dim for dim in own_times.dims if dim != station_dim), own_times)
    is_dated = bool(clock.dims) or (clock.time is not None and station_dim in variable.dims)
    return clock if is_dated and station_dim not in clock.dims else None
