"""CONVERT=clearness: from sunlight on the ground to the clearness index, which is nearly free of the sun's cycles.

For a value that covers a period of time::

    clearness = mean irradiance on level ground / mean irradiance on a level surface above the atmosphere

Both are in W/m², so the index has no unit. It is about 0.75 under a clear sky, and near 0 under thick cloud. A sum in
J/m² is divided by its period's seconds first. The irradiance above the atmosphere comes from ``sun``, averaged over
the midpoints of equal parts of the period. Where that is small, as at night, the index is missing.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..errors import ChdError
from ..progress import Progress
from ..reading.options import Reading
from ..series.slabs import Slab
from ..series.source import Source
from ..series.times import DAY, HOUR, MINUTE, Times, duration_text
from ..series.units import is_irradiance, joules_per_square_metre
from ..space.window import Window
from .derived import Mapped
from .sun import SOLAR_CONSTANT, top_of_atmosphere

#: In W/m². With the sun under about 6°, the ratio says more about timing and the horizon than about cloud.
_LEAST_IRRADIANCE = 0.1 * SOLAR_CONSTANT
#: The mean of a whole day includes its night, so it need only reach this share of the least irradiance.
_LEAST_SHARE_FOR_DAYS = 0.2
#: The sun moves under 4° in this time, so that the midpoint stands well for the whole part.
_LONGEST_PART_SECONDS = 15 * MINUTE
#: Enough for a day. It bounds the work for longer periods.
_MOST_PARTS = 96
#: Bright cloud edges can lift the index a little over 1, but not to this.
_IMPOSSIBLE_INDEX = 1.5
#: A slab may have this share or this count of impossible values, as faulty readings. More mean a wrong input.
_TOLERATED_SHARE = 0.05
_TOLERATED_COUNT = 3
_DAYS_IN_1970 = 365


@dataclass(frozen=True)
class _Periods:
    """The time that each of a source's values covers."""

    #: [step], in seconds since 1970 in the real calendar.
    ends: np.ndarray
    #: 0 for readings at an instant.
    length_seconds: float

    @property
    def parts(self) -> int:
        """The number of equal parts in each of which the sun's position is worked out."""
        needed = math.ceil(self.length_seconds / _LONGEST_PART_SECONDS)
        return min(max(1, needed), _MOST_PARTS)

    def midpoints(self, steps: np.ndarray, part: int) -> np.ndarray:
        """The middle of one part of these steps' periods. Part 0 is the latest."""
        return self.ends[steps] - self.length_seconds * (part + 0.5) / self.parts


def clearness(source: Source, reading: Reading, progress: Progress) -> Source:
    """The clearness index of a source of irradiance (W/m²) or of sums of sunlight (J/m², Wh/m² and the like)."""
    source.times.require_known("`CONVERT=clearness`")
    joules_per_unit = joules_per_square_metre(source.units)
    if joules_per_unit:
        periods = _periods_of_sums(source, reading.accumulation_hours)
        watts_per_unit = joules_per_unit / periods.length_seconds
    else:
        _require_irradiance(source)
        periods = _periods_of_irradiance(source, reading.accumulation_hours)
        watts_per_unit = 1.0
    _require_places(source)

    def index_of(slab: Slab, window: Window) -> np.ndarray:
        lat, lon = source.places.centres(window.cells())
        summed_above = _sum_above_atmosphere(periods, slab.steps, lat, lon, progress)
        # This is watts / (summed_above / parts), with one pass less over the slab.
        index = slab.values * (watts_per_unit * periods.parts) / summed_above
        _require_possible(index, source.variable)
        return index

    return Mapped(source, index_of, units="1")


def _periods_of_sums(source: Source, accumulation_hours: float | None) -> _Periods:
    """A sum ends at its time stamp, as in ERA5. Unless the user says otherwise, it covers one step."""
    ends = _real_seconds(source.times)
    if accumulation_hours:
        return _Periods(ends, accumulation_hours * HOUR)
    step_seconds = source.raw.times.step_seconds
    # Longer steps are ambiguous: ERA5 keeps its one-hour sums when only some hours are asked for.
    if not 0 < step_seconds <= HOUR:
        raise ChdError(
            f"{source.variable} is a sum with steps of {duration_text(step_seconds)}, which may cover the step or "
            "less; set `ACCUMULATION_HOURS` to the hours that each value covers (1 for hourly ERA5)."
        )
    return _Periods(ends, step_seconds)


def _periods_of_irradiance(source: Source, accumulation_hours: float | None) -> _Periods:
    """Unless the user says otherwise, a value holds at its instant, or with daily steps is the mean of its UTC day."""
    stamps = _real_seconds(source.times)
    if accumulation_hours:
        return _Periods(stamps, accumulation_hours * HOUR)
    if source.raw.times.step_seconds >= DAY:
        next_midnights = (stamps // DAY + 1) * DAY
        return _Periods(next_midnights, DAY)
    return _Periods(stamps, 0)


def _real_seconds(times: Times) -> np.ndarray:
    """Seconds since 1970 in the real calendar. A model's date becomes the same season and time of day in 1970."""
    if times.calendar == "standard":
        return times.seconds
    day_of_year = (times.years % 1.0 * _DAYS_IN_1970).astype(np.int64)
    return day_of_year * DAY + times.seconds % DAY


def _sum_above_atmosphere(
    periods: _Periods, steps: np.ndarray, lat: np.ndarray, lon: np.ndarray, progress: Progress
) -> np.ndarray:
    """[step, place]: the irradiance above the atmosphere, summed over a period's parts. NaN where the sun is low."""
    total = top_of_atmosphere(periods.midpoints(steps, 0), lat, lon)
    for part in range(1, periods.parts):
        progress.check()
        total += top_of_atmosphere(periods.midpoints(steps, part), lat, lon)

    least_total = periods.parts * _LEAST_IRRADIANCE
    if periods.length_seconds >= DAY:
        least_total *= _LEAST_SHARE_FOR_DAYS
    total[total < least_total] = np.nan
    return total


def _require_irradiance(source: Source) -> None:
    if is_irradiance(source.units):
        return
    stated = f"is in '{source.units}'" if source.units else "has no units"
    raise ChdError(
        f"`CONVERT=clearness` needs irradiance in W/m2 or J/m2, but {source.variable} {stated}; "
        "set `UNITS` if it is irradiance, or for a capacity factor use `DESEASONALISE=true` instead."
    )


def _require_places(source: Source) -> None:
    lat, _ = source.places.centres(source.places.whole.cells())
    if np.isnan(lat).all():
        raise ChdError(
            f"`CONVERT=clearness` needs to know where {source.name} was measured; "
            "set `SITES` to a table of its series' names and places."
        )


def _require_possible(index: np.ndarray, variable: str) -> None:
    impossible_count = (index > _IMPOSSIBLE_INDEX).sum()
    tolerated_count = max(_TOLERATED_SHARE * np.isfinite(index).sum(), _TOLERATED_COUNT)
    if impossible_count > tolerated_count:
        raise ChdError(
            f"{variable} exceeds the sunlight above the atmosphere; set `UNITS` if its units are wrong, check that its "
            "times are UTC, and turn running totals (as in ERA5-Land) into sums for each step."
        )
