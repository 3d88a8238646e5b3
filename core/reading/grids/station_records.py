"""Reading what one file holds of one variable at each of its stations."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ...errors import ChdError
from ...series.limits import LIMITS, require_within
from ...series.times import Times
from ..backends.characters import joined_characters
from ..backends.store import Store, Variable, text_of
from .coordinates import read_coordinate
from .packing import unpack
from .stamps import Stamps, explaining_times, read_stamps, stated_statistic
from .station_axes import StationAxes
from .time_axis import times_from, unknown_times


@dataclass(frozen=True)
class Station:
    name: str
    #: NaN if unknown.
    lat: float
    lon: float


@dataclass(frozen=True)
class StationVariable:
    """A series at stations, as one file has it."""

    store: Store
    variable: Variable
    axes: StationAxes


@dataclass(frozen=True, eq=False)
class StationRecords:
    """One file's values, whatever its form."""

    file_name: str
    stations: list[Station]
    stamps: Stamps
    #: For each station, its indices into ``stamps``. Of two with the same time, the first gives the value.
    steps: list[np.ndarray]
    #: For each station, its physical values at those steps.
    values: list[np.ndarray]


def read_records(holder: StationVariable, fixed: Mapping[str, int]) -> StationRecords:
    """``fixed`` has the index along each further dimension, such as a height."""
    store = holder.store
    axes = holder.axes
    stations = read_stations(holder)
    values = _read_values(holder, holder.variable, fixed)
    if axes.shares_times:
        stamps = read_stamps(store, holder.variable, axes.clock, fixed)
        steps = stamps.steps_by_preference()
        by_station = unpack(values, holder.variable.attrs).reshape(len(stations), steps.size)[:, steps]
        return StationRecords(store.name, stations, stamps, [steps] * len(stations), list(by_station))

    owners = _station_of_each_value(holder, len(stations), values.size)
    is_used, times = _read_own_times(holder, is_owned=owners >= 0)
    used_values = unpack(values, holder.variable.attrs).ravel()[is_used]
    counts = np.bincount(owners[is_used], minlength=len(stations))
    own_steps = np.split(np.argsort(owners[is_used], kind="stable"), np.cumsum(counts)[:-1])
    statistic, attribute = stated_statistic(holder.variable, axes.clock)
    stamps = Stamps(axes.clock.dims, times, bounds=None, leads=None, statistic=statistic, attribute=attribute)
    return StationRecords(store.name, stations, stamps, own_steps, [used_values[steps] for steps in own_steps])


def read_stations(holder: StationVariable) -> list[Station]:
    """A station without a name is called by its place, as a grid's cell is. No two get the same name."""
    store = holder.store
    axes = holder.axes
    count = max(variable.size_along(axes.station_dim) for variable in (axes.ids, axes.lat) if variable)
    if count > LIMITS["columns"]:
        raise ChdError(
            f"{store.name} has {count:,} places that form no grid, and the limit for stations is "
            f"{LIMITS['columns']:,}; use a part of it, or regrid it to latitude and longitude."
        )
    lat = lon = np.full(count, np.nan)
    if axes.lat and axes.lon:
        if axes.lat.text("units").lower().startswith("rad"):
            raise ChdError(f"In {store.name}, {axes.lat.name} and {axes.lon.name} are in radians; give degrees.")
        lat = read_coordinate(store, axes.lat).ravel()
        lon = read_coordinate(store, axes.lon).ravel()
    ids = _read_ids(store, axes.ids, axes.station_dim) if axes.ids else [""] * count

    stations = []
    seen: Counter[str] = Counter()
    for own_id, own_lat, own_lon in zip(ids, lat.tolist(), lon.tolist()):
        name = own_id or (f"{own_lat:g}, {own_lon:g}" if math.isfinite(own_lat) else "unnamed")
        seen[name] += 1
        stations.append(Station(name if seen[name] == 1 else f"{name} ({seen[name]})", own_lat, own_lon))
    return stations


def _read_ids(store: Store, ids: Variable, station_dim: str) -> list[str]:
    stored = store.read(ids.name)
    is_spelled_out = stored.dtype.itemsize == 1 and stored.ndim == 1 and not station_dim
    if is_spelled_out:
        stored = joined_characters(stored)
    if stored.dtype.kind == "f":
        return [np.format_float_positional(number, trim="-") for number in stored.ravel()]
    return [text_of(value) for value in stored.ravel().tolist()]


def _read_values(holder: StationVariable, variable: Variable, fixed: Mapping[str, int]) -> np.ndarray:
    """As stored, with the stations' dimension first and those of time after it."""
    index = [
        slice(fixed[dim], fixed[dim] + 1) if dim in fixed else whole
        for dim, whole in zip(variable.dims, variable.whole)
    ]
    require_within(holder.store.name, math.prod(part.stop - part.start for part in index), "table cells")
    main_dims = [dim for dim in (holder.axes.station_dim, *holder.axes.clock.dims) if dim in variable.dims]
    stored = holder.store.read(variable.name, index)
    return np.moveaxis(stored, [variable.dims.index(dim) for dim in main_dims], range(len(main_dims)))


def _station_of_each_value(holder: StationVariable, station_count: int, value_count: int) -> np.ndarray:
    """In the incomplete and ragged forms. It is -1 for room that no station uses yet."""
    link = holder.axes.link
    if link is None:
        return np.repeat(np.arange(station_count), value_count // max(station_count, 1))
    numbers = read_coordinate(holder.store, link)
    if link.text("instance_dimension"):
        if not (numbers >= station_count).any():
            return np.nan_to_num(numbers, nan=-1).astype(int)
    elif not (numbers < 0).any() and np.nansum(numbers) <= value_count:
        owners = np.repeat(np.arange(station_count), np.nan_to_num(numbers).astype(int))
        return np.pad(owners, (0, value_count - owners.size), constant_values=-1)
    raise ChdError(
        f"In {holder.store.name}, {link.name} does not fit the {station_count:,} stations and {value_count:,} values; "
        "mend it. Stations are numbered from 0."
    )


def _read_own_times(holder: StationVariable, is_owned: np.ndarray) -> tuple[np.ndarray, Times]:
    """Which values have a station and a time, and their times."""
    time = holder.axes.clock.time
    times = unknown_times(0)
    if time is not None and holder.axes.clock.lead is None and len(holder.axes.clock.dims) == 1:
        stored = _read_values(holder, time, fixed={}).ravel()
        is_owned = is_owned & _is_written(stored, time)
        with explaining_times(holder.store, time):
            times = times_from(stored[is_owned], time)
    times.require_known("Lining up stations that each have their own times")
    return is_owned, times


def _is_written(stored: np.ndarray, time: Variable) -> np.ndarray:
    if time.is_numeric:
        return ~np.isnan(unpack(stored, time.attrs))
    if stored.dtype.kind == "M":
        return ~np.isnat(stored)
    return np.array([bool(text_of(value)) for value in stored.tolist()], dtype=bool)
