"""Saying that sunlight is off the sun's time, and what to do about it."""

from __future__ import annotations

import numpy as np

from ..series.source import Source
from ..series.times import HOUR, duration_text
from ..space.stations import Stations
from .covered_periods import Periods
from .sun_fit import Shift, SunFit


def timing_fault(source: Source, periods: Periods, fit: SunFit) -> str:
    """What is wrong and what to do, if the values are off the sun's time. Otherwise empty."""
    shift = fit.shift(periods)
    if shift:
        return _shift_text(source, shift)
    return night_light_text(source, periods, fit)


def _shift_text(source: Source, shift: Shift) -> str:
    (place,) = source.places.labels(np.array([shift.cell]))
    side = "ahead of" if shift.seconds_ahead > 0 else "behind"
    return (
        f"The times of {source.variable} run at least {duration_text(abs(shift.seconds_ahead))} {side} the sun, "
        f"as at {place} from {source.times.text(shift.step)}; {_zone_remedy(source)}."
    )


def night_light_text(source: Source, periods: Periods, fit: SunFit) -> str:
    """What is wrong and what to do, if the values are bright more than an hour from any sun. Otherwise empty."""
    widest = Periods(periods.ends + HOUR, periods.lengths + 2 * HOUR, periods.text)
    cells = fit.cells_lit_at_night(periods, widest)
    if not cells.size:
        return ""
    (place,) = source.places.labels(cells[:1])
    return (
        f"{source.variable} shows sunlight at night, as at {place}; {_zone_remedy(source)}. "
        "Means since a forecast's start need their time bounds, to be turned into each step's own."
    )


def _zone_remedy(source: Source) -> str:
    if isinstance(source.places, Stations):
        return "set `TIME_ZONE` to the zone of its times, and check that longitudes are negative to the west"
    return "give its time axis in UTC, or with its offset in the units, since `TIME_ZONE` applies only to tables"
