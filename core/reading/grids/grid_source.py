"""A source that reads one variable, or the speed of two components, from grid files."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...errors import ChdError
from ...progress import Progress
from ...series.memory import Memory
from ...series.offered import OfferedVariable
from ...series.source import RawSource
from ...series.times import Times
from ...space.window import Window
from ...wording import counted, listing
from ..backends.hdf5_files import has_unnamed_dims
from ..backends.store import Store
from ..missing_marks import warn_of_marks
from ..variables import check_components, choose_variables, refuse_unreadable, with_todays_names
from .axes import find_axes
from .joined import GriddedVariable, JoinedSeries
from .layout import read_layout, same_grid

#: For each variable's name, that variable in every file that has it.
_Holders = Mapping[str, list[GriddedVariable]]
#: Marks come in patches or whole fields, so every third step of every fifth cell finds them at little cost.
_SAMPLE_FOR_MARKS = np.s_[::3, ::5]


class GridSource(RawSource):
    """The stores of one input as one record. ``wanted`` is the text of VARIABLE, and ``select`` is SELECT, parsed."""

    #: Whether to look out for numbers such as -999 while reading. It is switched off after one warning.
    watches_marks = True

    def __init__(
        self,
        name: str,
        stores: Sequence[Store],
        wanted: str,
        select: Mapping[str, str],
        memory: Memory,
        progress: Progress,
    ) -> None:
        holders = _find_gridded_variables(name, stores)
        first_found = next(iter(holders.values()))[0]
        _refuse_moving_grid(first_found)
        variables = {key: files[0].variable for key, files in holders.items()}
        wanted = with_todays_names(wanted, variables, stores, progress)
        refuse_unreadable(wanted, stores, progress)
        chosen = choose_variables(name, variables, wanted)
        check_components(chosen, variables, progress)
        _report_unused_files(stores, chosen, holders, progress)
        self._series = [JoinedSeries(key, holders[key], select, memory, progress) for key in chosen]
        _require_one_grid(self._series, holders)
        self.times = _shared_times(self._series, progress)
        #: For each series, its own index of each shared step.
        self._own_steps = [np.searchsorted(series.times.seconds, self.times.seconds) for series in self._series]

        self.name = name
        self.memory = memory
        self.variable = ",".join(chosen)
        self.has_components = len(chosen) == 2
        self.offered = {
            key: OfferedVariable(key, found.text("units"), found.text("long_name")) for key, found in variables.items()
        }
        self.record = source_record(self.variable, first_found.store)
        self._describe_as(self._series[0])

    def _describe_as(self, series: JoinedSeries) -> None:
        """Take the grid, units and description from the variable, or from the first of two components."""
        variable = series.variable
        self.places = series.grid
        self.chunk_steps = series.chunk_steps
        self.stated_periods = series.stated_periods
        if series.stated_periods.bounds is not None:
            shared_bounds = series.stated_periods.bounds[self._own_steps[0]]
            self.stated_periods = replace(series.stated_periods, bounds=shared_bounds)
        self.units = variable.text("units")
        self.description = f"{variable.name} {variable.text('long_name')} {variable.text('standard_name')}"
        if series.height:
            self.description += f" at {series.height} m"

    def components(self, window: Window, steps: np.ndarray, progress: Progress) -> Iterator[tuple[np.ndarray, ...]]:
        readers = [
            series.read(window, own_steps[steps], progress) for series, own_steps in zip(self._series, self._own_steps)
        ]
        for components in zip(*readers):
            if self.watches_marks:
                has_warned = warn_of_marks(self.name, components[0][_SAMPLE_FOR_MARKS], progress)
                self.watches_marks = not has_warned
            yield components


def holds_grids(stores: Sequence[Store]) -> bool:
    return any(find_axes(store, variable) for store in stores for variable in store.variables.values())


def _find_gridded_variables(input_name: str, stores: Sequence[Store]) -> _Holders:
    holders: dict[str, list[GriddedVariable]] = {}
    for store in stores:
        for variable in store.variables.values():
            axes = find_axes(store, variable)
            if axes:
                holders.setdefault(variable.name, []).append(GriddedVariable(store, variable, axes))
    if not holders:
        raise ChdError(_why_nothing_is_read(input_name, stores))
    return holders


def _why_nothing_is_read(input_name: str, stores: Sequence[Store]) -> str:
    for store in stores:
        if store.unreadable:
            return next(iter(store.unreadable.values()))
        if any(has_unnamed_dims(variable.dims) for variable in store.variables.values()):
            return (
                f"{store.name} is plain HDF5, whose arrays do not say which axis is time and which is place; "
                "save the series as CF NetCDF, or as a table."
            )
        if store.groups:
            return (
                f"{store.name} keeps its variables in groups ({listing(store.groups)}), and only those at the top "
                "are read; save the group that you need as a file of its own."
            )
    return (
        f"{input_name} has no variable with a time axis and a grid that can be placed; give gridded series with "
        "latitudes and longitudes or with a grid mapping, or stations as a CF timeSeries."
    )


def _refuse_moving_grid(gridded: GriddedVariable) -> None:
    """Refuse a grid that follows a storm before the user is asked to choose among its variables in vain."""
    axes = gridded.axes
    if axes.lat and axes.time_dim in axes.lat.dims:
        read_layout(gridded.store, axes, gridded.variable)  # raises if the latitudes change from step to step


def _report_unused_files(
    stores: Sequence[Store], chosen: tuple[str, ...], holders: _Holders, progress: Progress
) -> None:
    used = {holder.store for name in chosen for holder in holders[name]}
    unused = [store.name for store in stores if store not in used]
    if unused:
        progress.info(f"Skipping the files without {' or '.join(chosen)}: {listing(unused)}.")


def _require_one_grid(components: list[JoinedSeries], holders: _Holders) -> None:
    if not same_grid(components[0].grid, components[-1].grid):
        names = [series.variable.name for series in components]
        with_files = [f"{name} in {holders[name][0].store.name}" for name in names]
        raise ChdError(f"{' and '.join(with_files)} lie on different grids; give components that share one.")


def _shared_times(components: list[JoinedSeries], progress: Progress) -> Times:
    """The times of a single variable, or those that both components have."""
    if len(components) == 1:
        return components[0].times
    east, north = components
    names = f"{east.variable.name} and {north.variable.name}"
    shared = east.times[np.isin(east.times.seconds, north.times.seconds)]
    if not len(shared):
        raise ChdError(f"{names} have no time in common; give both for the same period.")
    lone_steps = len(east.times) + len(north.times) - 2 * len(shared)
    if lone_steps:
        progress.warn(f"Leaving out {counted(lone_steps, 'step')} with only one of {names}.")
    return shared


def source_record(variable: str, store: Store) -> dict[str, str]:
    """For the outputs' metadata. Made-up weather says so in an attribute, which is passed on."""
    record = {"variable": variable, "reader": store.reader}
    if "synthetic" in store.attrs:
        record["synthetic"] = str(store.attrs["synthetic"])
    return record
