"""Finding the coordinates that date a variable's steps.

Most files have one time axis. Forecasts have a start (the reference time) and a lead (the forecast period), either
of which may be a dimension or a scalar. A value is for its valid time, which the file states or else is::

    valid time = start + lead
"""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass

from ..backends.store import Variable
from .roles import REFERENCE_TIME_NAMES, TIME, find_role, is_valid_time
from .time_axis import is_unit_of_time

#: As cfgrib, NCL, THREDDS and WeatherBench call a forecast's lead.
_LEAD_NAME = re.compile(r"step|lead(_?time)?|forecast_(period|hour|time)\d*|time\d*_?offset|prediction_timedelta")


@dataclass(frozen=True)
class Clock:
    #: Empty for a scalar time. If there are two, the first counts the forecasts and the second their leads.
    dims: tuple[str, ...]
    #: None if the time dimension has no coordinate.
    time: Variable | None
    #: What must be added to ``time``, if that is a forecast's start.
    lead: Variable | None = None

    def dims_read_whole(self, selected: Collection[str]) -> tuple[str, ...]:
        """All of its dimensions, unless SELECT names that of the leads to take one from each forecast."""
        if len(self.dims) == 2 and self.dims[1].lower() in selected:
            return self.dims[:1]
        return self.dims


def find_time(variable: Variable, coordinates: list[Variable]) -> tuple[Variable | None, str]:
    """The plain time coordinate and the time dimension. Either may be absent."""
    time = _best_time(coordinates)
    if time and time.dims:
        return time, time.dims[0]
    for dim in variable.dims:
        if dim.lower() in TIME.usual_names:
            return None, dim  # a scalar time cannot date the steps along it
    return time, ""


def find_clock(variable: Variable, coordinates: list[Variable], space_dims: Collection[str]) -> Clock:
    """The clock that gives valid times."""
    time, time_dim = find_time(variable, coordinates)
    time_dims = (time_dim,) if time_dim else ()
    candidates = [coordinate for coordinate in coordinates if not set(coordinate.dims) & set(space_dims)]
    for candidate in candidates:
        if len(candidate.dims) == 2 and time_dim in candidate.dims and is_valid_time(candidate):
            return Clock(_distinct(time_dim, *candidate.dims), candidate)

    lead = next((candidate for candidate in candidates if _is_lead(candidate)), None)
    start = _best_time([candidate for candidate in candidates if candidate is not lead])
    if lead and start and _is_start_of(start, lead, candidates):
        dims = _distinct(*start.dims, *lead.dims)
        if set(time_dims) <= set(dims):
            return Clock(dims, start, lead)
    return Clock(time_dims, time)


def _best_time(coordinates: list[Variable]) -> Variable | None:
    return find_role(TIME, [coordinate for coordinate in coordinates if len(coordinate.dims) <= 1])


def _distinct(*dims: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(dims))


def _is_lead(coordinate: Variable) -> bool:
    if len(coordinate.dims) > 1 or " since " in coordinate.text("units"):
        return False
    if coordinate.text("standard_name") == "forecast_period":
        return True
    is_duration = is_unit_of_time(coordinate.text("units")) or not coordinate.is_numeric  # as xarray decodes one
    # An axis of steps without units is a lead too, and is refused: its start alone would date the values wrongly.
    is_bare_axis = coordinate.dims == (coordinate.name,) and not coordinate.text("units")
    return bool(_LEAD_NAME.fullmatch(coordinate.name.lower())) and (is_duration or is_bare_axis)


def _is_reference_time(coordinate: Variable) -> bool:
    if coordinate.text("standard_name"):
        return coordinate.text("standard_name") == "forecast_reference_time"
    return coordinate.name.lower() in REFERENCE_TIME_NAMES


def _is_start_of(time: Variable, lead: Variable, coordinates: list[Variable]) -> bool:
    """Whether the leads count from this time. One that does not say so is their start if they vary while it stays."""
    if _is_reference_time(time):
        return True
    if is_valid_time(time) or any(_is_reference_time(coordinate) for coordinate in coordinates):
        return False
    return not set(lead.dims) <= set(time.dims)
