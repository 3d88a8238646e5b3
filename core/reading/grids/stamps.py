"""When one file's steps are, and what it says of the period that each value covers (CF conventions, 7.1 and 7.3)."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from ...errors import ChdError
from ...series.limits import require_within
from ...series.stated_periods import StatedPeriods
from ...series.times import Times
from ..backends.store import Store, Variable
from .clock import Clock
from .time_axis import durations_from, times_from, unknown_times

#: One entry of cell_methods, as "time: mean" or "area: time: mean".
_CELL_METHOD = re.compile(r"(?P<names>(?:\w+\s*:\s*)+)(?P<method>\w+)")
_REMARK = re.compile(r"\([^)]*\)")
#: CF's methods, and the other words that producers use for them.
_STATISTIC_OF_METHOD = {
    "point": "point",
    "instantaneous": "point",
    "mean": "mean",
    "average": "mean",
    "sum": "sum",
    "maximum": "maximum",
    "minimum": "minimum",
}
#: The attribute GRIB_stepType, which cfgrib and the Climate Data Store copy from ecCodes.
_STATISTIC_OF_STEP_TYPE = {"instant": "point", "avg": "mean", "accum": "sum", "max": "maximum", "min": "minimum"}


@dataclass(frozen=True)
class Stamps:
    """For each step of one file. With two time dimensions, the steps run through one forecast after the other."""

    #: The dimensions that the steps run along.
    dims: tuple[str, ...]
    times: Times
    #: [step, (start, end)] in seconds, if the file states them.
    bounds: np.ndarray | None
    #: The seconds from the first step of each step's forecast; None unless there are two time dimensions.
    leads: np.ndarray | None
    #: As in ``StatedPeriods``, and the attribute that states it.
    statistic: str
    attribute: str

    def steps_by_preference(self) -> np.ndarray:
        """All steps. Where forecasts overlap, the shortest lead is the best estimate, and so comes first.

        The first step of a forecast's sums may be of no time at all, so there the forecast before it is preferred.
        """
        if self.leads is None:
            return np.arange(len(self.times))
        covers_period = self.statistic not in ("", "point")
        rank = np.where(self.leads == 0, np.inf, self.leads) if covers_period else self.leads
        return np.argsort(rank, kind="stable")


def read_stamps(store: Store, variable: Variable, clock: Clock, fixed: Mapping[str, int]) -> Stamps:
    """``fixed`` has the index along each dimension that is not read whole, which may be that of the leads."""
    sizes = {dim: variable.size_along(dim) for dim in clock.dims}
    require_within(store.name, math.prod(sizes.values()), "time steps")
    times = _read_valid_times(store, clock, sizes)
    bounds = _read_bounds(store, clock, sizes) if times.is_known else None

    all_steps = np.arange(len(times)).reshape(list(sizes.values()))
    steps = np.asarray(all_steps[tuple(fixed.get(dim, slice(None)) for dim in clock.dims)])
    seconds = times.seconds[steps]
    has_forecasts = steps.ndim == 2 and steps.size > 0
    statistic, attribute = stated_statistic(variable, clock)
    return Stamps(
        dims=tuple(dim for dim in clock.dims if dim not in fixed),
        times=times[steps.ravel()],
        bounds=None if bounds is None else bounds[steps.ravel()],
        leads=(seconds - seconds.min(axis=1, keepdims=True)).ravel() if has_forecasts else None,
        statistic=statistic,
        attribute=attribute,
    )


def stated_periods(files: Sequence[Stamps], bounds: np.ndarray | None) -> StatedPeriods:
    """What a variable's files agree on. ``bounds`` are those of the joined record."""
    stating = [file for file in files if file.statistic]
    statistics = {file.statistic for file in stating}
    statistic = statistics.pop() if len(statistics) == 1 else ""
    witnesses = [stating[0].attribute] if statistic else []
    if bounds is not None:
        witnesses.append("time bounds")
    return StatedPeriods(statistic, bounds, f"its {' and '.join(witnesses)}" if witnesses else "")


def stated_statistic(variable: Variable, clock: Clock) -> tuple[str, str]:
    """What a value is of its period, and the attribute that says so. Of several methods over time, the last counts."""
    coordinates = [coordinate.name for coordinate in (clock.time, clock.lead) if coordinate]
    time_names = {name.lower() for name in ("time", *clock.dims, *coordinates)}
    entries = _CELL_METHOD.findall(_REMARK.sub(" ", variable.text("cell_methods").lower()))
    methods = [method for names, method in entries if time_names & set(re.findall(r"\w+", names))]
    if methods:
        return _STATISTIC_OF_METHOD.get(methods[-1], ""), "cell_methods"
    return _STATISTIC_OF_STEP_TYPE.get(variable.text("GRIB_stepType"), ""), "GRIB_stepType"


@contextmanager
def explaining_times(store: Store, coordinate: Variable) -> Iterator[None]:
    try:
        yield
    except (TypeError, ValueError) as error:
        raise ChdError(f"Cannot read {coordinate.name} in {store.name}: {error}; mend the time axis.") from error


def _read_valid_times(store: Store, clock: Clock, sizes: Mapping[str, int]) -> Times:
    steps = math.prod(sizes.values())
    if clock.time is None or not steps:
        return unknown_times(steps)
    with explaining_times(store, clock.time):
        times = times_from(_at_each_step(store.read(clock.time.name), clock.time, sizes), clock.time)
    if clock.lead is None or not times.is_known:
        return times
    with explaining_times(store, clock.lead):
        leads = durations_from(_at_each_step(store.read(clock.lead.name), clock.lead, sizes), clock.lead)
    return replace(times, seconds=times.seconds + leads)


def _at_each_step(values: np.ndarray, coordinate: Variable, sizes: Mapping[str, int]) -> np.ndarray:
    """A coordinate's values in the order of the steps, repeated along any time dimension that it lacks."""
    order = [coordinate.dims.index(dim) for dim in sizes if dim in coordinate.dims]
    aligned = np.transpose(values, order).reshape([coordinate.size_along(dim) for dim in sizes])
    return np.broadcast_to(aligned, list(sizes.values())).ravel()


def _read_bounds(store: Store, clock: Clock, sizes: Mapping[str, int]) -> np.ndarray | None:
    """[step, (start, end)]. Bounds that make no sense count as not stated, since most work does not need them."""
    bounded = clock.lead or clock.time
    bounds = store.variables.get(bounded.text("bounds")) if bounded else None
    if not (bounded and bounds and clock.time):
        return None
    own_axes = [axis for axis, dim in enumerate(bounds.dims) if dim not in bounded.dims]
    if [bounds.shape[axis] for axis in own_axes] != [2] or len(bounds.dims) != len(bounded.dims) + 1:
        return None
    # Bounds inherit the units and calendar of their coordinate, but not its packing.
    inherited = {key: bounded.attrs[key] for key in ("units", "calendar") if key in bounded.attrs}
    own = {key: value for key, value in bounds.attrs.items() if key != "units" or " since " in str(value)}
    both_ends = np.moveaxis(store.read(bounds.name), own_axes[0], 0)
    one_end = replace(
        bounds,
        dims=tuple(dim for dim in bounds.dims if dim in bounded.dims),
        shape=both_ends.shape[1:],
        attrs={**inherited, **own},
    )
    try:
        ends = [_at_each_step(stored, one_end, sizes) for stored in both_ends]
        if clock.lead:
            starts = _read_valid_times(store, replace(clock, lead=None), sizes).seconds
            seconds = [starts + durations_from(stored, one_end) for stored in ends]
        else:
            seconds = [_known_seconds(times_from(stored, one_end)) for stored in ends]
    except (TypeError, ValueError):
        return None
    return np.sort(np.column_stack(seconds), axis=1)


def _known_seconds(times: Times) -> np.ndarray:
    if not times.is_known:
        raise ValueError("they have no units")
    return times.seconds
