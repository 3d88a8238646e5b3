"""A source that holds the stations of NetCDF files or of an xarray object, joined by name and time."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...errors import ChdError
from ...progress import Progress
from ...series.labels import label_of
from ...series.limits import require_within
from ...series.memory import Memory
from ...series.offered import OfferedVariable
from ...series.source import RawSource
from ...series.times import Times
from ...series.units import same_units
from ...space.stations import Stations
from ...space.window import Window
from ...wording import listing
from ..backends.store import Store, Variable
from ..missing_marks import warn_of_marks
from ..options import Reading
from ..selection import parse_select
from ..tables.sites import as_site_table, place_series
from ..variables import check_components, choose_variables, refuse_unreadable
from .grid_source import source_record
from .members import choose_members, further_labels, height_label, slices_to_read
from .stamps import stated_periods
from .station_axes import find_station_axes
from .station_records import Station, StationRecords, StationVariable, read_records

#: Namesakes in two files are one station if they lie this close, about 10 km, as rounding or a new mast moves one.
_MOST_DRIFT_DEGREES = 0.1
#: Two files agree on a value if they differ by at most this share of the series' range, which allows for packing.
_AGREEMENT_SHARE = 0.01


class StationSource(RawSource):
    """One variable, or two wind components, held in memory as a table is. Each station is one cell of ``places``.

    As for a long table, VARIABLE may also name the stations to keep: "ws100,DE1,DE2".
    """

    def __init__(self, name: str, stores: Sequence[Store], reading: Reading, progress: Progress) -> None:
        holders = _find_station_variables(stores)
        variables = {key: files[0].variable for key, files in holders.items()}
        refuse_unreadable(reading.variable, stores, progress)
        wanted, wanted_stations = _split_variable(reading.variable, variables)
        chosen = choose_variables(name, variables, wanted)
        check_components(chosen, variables, progress)
        select = parse_select(reading.select)
        components = [_Component(holders[key], select, progress) for key in chosen]
        all_records = [records for component in components for records in component.records]
        roster = _Roster(all_records)
        kept = roster.columns_of(wanted_stations, name, variables)

        self.name = name
        self.times = _all_times(name, all_records, len(roster.stations))
        #: [component, step, station]
        self._values = np.array([_joined(part.records, roster, self.times, progress)[:, kept] for part in components])
        self.places = _places([roster.stations[column] for column in kept], reading, progress)
        self.memory = Memory(int(reading.memory_mb))
        self.variable = ",".join(chosen)
        self.has_components = len(chosen) == 2
        self.offered = {
            key: OfferedVariable(key, found.text("units"), found.text("long_name")) for key, found in variables.items()
        }
        self.record = source_record(self.variable, holders[chosen[0]][0].store)
        self._describe_as(components[0])
        if reading.valid_min is None:
            warn_of_marks(name, self._values, progress)

    def _describe_as(self, component: _Component) -> None:
        variable = component.variable
        self.units = variable.text("units")
        self.description = f"{variable.name} {variable.text('long_name')} {variable.text('standard_name')}"
        if component.height:
            self.description += f" at {component.height} m"
        stamps = [records.stamps for records in component.records]
        self.stated_periods = stated_periods(stamps, _joined_bounds(component.records, self.times))

    def components(self, window: Window, steps: np.ndarray, progress: Progress) -> Iterator[tuple[np.ndarray, ...]]:
        slab_steps = self.memory.slab_steps(window.size)
        stations = slice(window.cols.start, window.cols.stop)
        for start in range(0, steps.size, slab_steps):
            yield tuple(self._values[:, steps[start : start + slab_steps], stations])


class _Component:
    """One variable's records in all the files that have it, at the level and member that SELECT chooses."""

    def __init__(self, holders: Sequence[StationVariable], select: Mapping[str, str], progress: Progress) -> None:
        self.variable = holders[0].variable
        labels = []
        for holder in holders:
            main_dims = (holder.axes.station_dim, *holder.axes.clock.dims_read_whole(select))
            labels.append(further_labels(holder.store, holder.variable, main_dims))
        chosen = choose_members(self.variable.name, labels, select)
        self.height = height_label(labels[0], chosen)
        self.records: list[StationRecords] = []
        for holder, own_labels in zip(holders, labels):
            progress.check()
            if not same_units(holder.variable.text("units"), self.variable.text("units")):
                raise ChdError(
                    f"{holder.store.name} and {holders[0].store.name} give {self.variable.name} in different units; "
                    "convert one."
                )
            in_file = [read_records(holder, fixed) for fixed in slices_to_read(own_labels, chosen)]
            self.records += [records for records in in_file if records.stations and len(records.stamps.times)]
        if not self.records:
            raise ChdError(f"The input holds no time steps of {self.variable.name}; check the download.")


class _Roster:
    """The stations of all files. Those with one name and one place are the same, and share a column."""

    def __init__(self, all_records: Sequence[StationRecords]) -> None:
        self.stations: list[Station] = []
        self._columns_of_name: dict[str, list[int]] = {}
        #: For each file's records, the column of each of its stations.
        self.columns = {
            records: [self._enrol(station, records.file_name) for station in records.stations]
            for records in all_records
        }

    def _enrol(self, station: Station, file_name: str) -> int:
        namesakes = self._columns_of_name.setdefault(station.name, [])
        for column in namesakes:
            if not _lie_apart(self.stations[column], station):
                return column
        if namesakes:
            station = replace(station, name=f"{station.name} ({Path(file_name).stem})")
        namesakes.append(len(self.stations))
        self.stations.append(station)
        return namesakes[-1]

    def columns_of(self, names: Sequence[str], input_name: str, variables: Mapping[str, Variable]) -> list[int]:
        """The columns of the named stations, or of all if none is named."""
        column_of_label = {label_of(station.name): column for column, station in enumerate(self.stations)}
        for name in names:
            if label_of(name) not in column_of_label:
                raise ChdError(
                    f"{input_name} has no series '{name}'; set `VARIABLE` to one of {listing(variables)}, and add any "
                    f"of the stations {listing(station.name for station in self.stations)} to keep only those."
                )
        columns = dict.fromkeys(column_of_label[label_of(name)] for name in names)
        return list(columns or range(len(self.stations)))


def _lie_apart(one: Station, other: Station) -> bool:
    """False if either has no place."""
    lon_apart = (one.lon - other.lon + 180) % 360 - 180
    return math.hypot(one.lat - other.lat, lon_apart) > _MOST_DRIFT_DEGREES


def _find_station_variables(stores: Sequence[Store]) -> dict[str, list[StationVariable]]:
    holders: dict[str, list[StationVariable]] = {}
    for store in stores:
        for variable in store.variables.values():
            axes = find_station_axes(store, variable)
            if axes:
                holders.setdefault(variable.name, []).append(StationVariable(store, variable, axes))
    return holders


def _split_variable(wanted: str, variables: Mapping[str, Variable]) -> tuple[str, list[str]]:
    """The part of VARIABLE that names variables, and the other words, which should name stations."""
    known = {name.lower() for name in variables}
    words = [word.strip() for word in wanted.split(",") if word.strip()]
    named = [word for word in words if word.lower() in known]
    return ",".join(named), [word for word in words if word not in named]


def _all_times(input_name: str, all_records: Sequence[StationRecords], station_count: int) -> Times:
    first = all_records[0]
    for records in all_records:
        if records.file_name != first.file_name:
            first.stamps.times.require_known("Joining files")
            records.stamps.times.require_known("Joining files")
        if records.stamps.times.calendar != first.stamps.times.calendar:
            raise ChdError(
                f"{records.file_name} and {first.file_name} use different calendars; give files of one calendar."
            )
    seconds = np.unique(np.concatenate([records.stamps.times.seconds for records in all_records]))
    require_within(input_name, seconds.size, "time steps")
    require_within(input_name, seconds.size * station_count, "table cells")
    return replace(first.stamps.times, seconds=seconds)


def _joined(all_records: Sequence[StationRecords], roster: _Roster, times: Times, progress: Progress) -> np.ndarray:
    """[step, station]. As in a grid, the first value for a time counts, and later ones fill what it lacks."""
    joined = np.full((len(times), len(roster.stations)), np.nan)
    clashes = []
    for records in all_records:
        progress.check()
        joined_steps = np.searchsorted(times.seconds, records.stamps.times.seconds)
        for column, own_steps, values in zip(roster.columns[records], records.steps, records.values):
            agrees = _fill(joined[:, column], joined_steps[own_steps], values)
            if not agrees and records.stamps.leads is None:  # forecasts that overlap always differ
                clashes.append(f"{roster.stations[column].name} in {records.file_name}")
    if clashes:
        progress.warn(
            f"Times are repeated with other values for {listing(clashes)}; the first are used. "
            "Check that the files belong together."
        )
    return joined


def _fill(series: np.ndarray, steps: np.ndarray, values: np.ndarray) -> bool:
    """Fill the gaps of a series, and return whether all the values agree with what it then holds."""
    fillers = np.flatnonzero(np.isnan(series[steps]) & ~np.isnan(values))
    filled_steps, firsts = np.unique(steps[fillers], return_index=True)
    series[filled_steps] = values[fillers[firsts]]
    value_range = np.fmax.reduce(series) - np.fmin.reduce(series)
    return not (np.abs(series[steps] - values) > _AGREEMENT_SHARE * value_range).any()


def _joined_bounds(all_records: Sequence[StationRecords], times: Times) -> np.ndarray | None:
    """[step, (start, end)], if they are stated for every step."""
    stated = [records.stamps for records in all_records]
    orders = [stamps.steps_by_preference() for stamps in stated]
    bounds = [stamps.bounds[order] for stamps, order in zip(stated, orders) if stamps.bounds is not None]
    seconds = np.concatenate([stamps.times.seconds[order] for stamps, order in zip(stated, orders)])
    _, firsts = np.unique(seconds, return_index=True)
    if len(bounds) < len(stated) or firsts.size < len(times):
        return None
    return np.concatenate(bounds)[firsts]


def _places(stations: list[Station], reading: Reading, progress: Progress) -> Stations:
    """From the sites if there are any, or else from the files."""
    names = [station.name for station in stations]
    if reading.sites is not None:
        sites = as_site_table(reading.sites, reading.decimal, progress)
        place_of = place_series(dict.fromkeys(names, ()), sites, reading.site_field, progress)
        stations = [Station(name, *place_of.get(name, (np.nan, np.nan))) for name in names]
    lat = np.array([station.lat for station in stations], dtype=float)
    lon = np.array([station.lon for station in stations], dtype=float)
    unplaced = [name for name, is_unplaced in zip(names, np.isnan(lat + lon)) if is_unplaced]
    if 0 < len(unplaced) < len(names):
        progress.warn(f"No place is known for {listing(unplaced)}.")
    return Stations(names, lat, lon)
