"""The time that each value of sunlight may cover, and the sun's light above the atmosphere during it."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ..progress import Progress
from ..series.times import DAY, HOUR, MINUTE, Times, day_number, duration_text
from .sun import top_of_atmosphere

#: The sun moves under 4° in this time, so that the midpoint stands well for the whole part.
_LONGEST_PART_SECONDS = 15 * MINUTE
#: For periods longer than a day. A prime number of parts meets all hours of the day alike, over any number of days.
_PARTS_OF_LONG_PERIODS = 389
_DAYS_IN_1970 = 365
#: The sun of these days stands well for that of the whole month.
_DAYS_FOR_A_MONTH = (3, 8, 13, 18, 23, 28)
#: A month or a year that began in a zone east of Greenwich is stamped up to this long before it begins in UTC.
_EARLIEST_STAMP_SECONDS = 12 * HOUR - 1


@dataclass(frozen=True)
class Periods:
    """The time that each of a source's values covers."""

    #: [step], in seconds since 1970 in the real calendar.
    ends: np.ndarray
    #: [step], in seconds. 0 for readings at an instant.
    lengths: np.ndarray
    #: For messages, as "the hour before its time".
    text: str
    #: For values that are the mean of shorter sums: the seconds of one such sum.
    sum_seconds: float | None = None
    #: [step], for means over the same hours of all a month's days: the day of the month on which each is stamped.
    stamped_days: np.ndarray | None = None

    @property
    def usual_seconds(self) -> float:
        return float(np.median(self.lengths))

    def seconds_summed(self, steps: np.ndarray) -> np.ndarray:
        """[step]: by what a value in J/m² is divided to give W/m²."""
        if self.sum_seconds:
            return np.full(steps.size, float(self.sum_seconds))
        return self.lengths[steps]

    def seconds_from(self, other: Periods) -> float:
        """The farthest that a period's middle lies from the middle of the other for the same step."""
        return float(np.abs((self.ends - self.lengths / 2) - (other.ends - other.lengths / 2)).max())

    def later_by(self, seconds: float) -> Periods:
        return replace(self, ends=self.ends + seconds)

    def as_mean_of_sums(self, seconds: float) -> Periods:
        """The same periods, for values such as a day's mean of hourly sums."""
        return replace(self, sum_seconds=seconds, text=f"{self.text}, as a mean of sums over {duration_text(seconds)}")

    def over_months(self, stamped_days: np.ndarray) -> Periods:
        """The same hours, for monthly means by hour of the day."""
        return replace(self, stamped_days=stamped_days, text=f"{self.text}, as a mean over the days of its month")

    def mean_above_atmosphere(
        self, steps: np.ndarray, lat: np.ndarray, lon: np.ndarray, progress: Progress
    ) -> np.ndarray:
        """[step, place]: the irradiance above the atmosphere in W/m², averaged over the midpoints of equal parts."""
        ends = self.ends[steps]
        if self.stamped_days is None:
            return self._mean_up_to(ends, steps, lat, lon, progress)
        daily_ends = [ends + (day - self.stamped_days[steps]) * DAY for day in _DAYS_FOR_A_MONTH]
        total = sum(self._mean_up_to(own_ends, steps, lat, lon, progress) for own_ends in daily_ends)
        return np.asarray(total / len(daily_ends))

    def _mean_up_to(
        self, ends: np.ndarray, steps: np.ndarray, lat: np.ndarray, lon: np.ndarray, progress: Progress
    ) -> np.ndarray:
        lengths = self.lengths[steps]
        parts = self._parts
        total = top_of_atmosphere(ends - lengths * 0.5 / parts, lat, lon)
        for part in range(1, parts):
            progress.check()
            total += top_of_atmosphere(ends - lengths * (part + 0.5) / parts, lat, lon)
        total /= parts
        return total

    @property
    def _parts(self) -> int:
        longest_seconds = self.lengths.max()
        if longest_seconds > DAY:
            return _PARTS_OF_LONG_PERIODS
        return max(1, math.ceil(longest_seconds / _LONGEST_PART_SECONDS))


def instants(times: Times) -> Periods:
    return between(times, times.seconds, times.seconds, "the instant of its time")


def before(times: Times, seconds: float) -> Periods:
    return between(times, times.seconds - seconds, times.seconds, f"{_the(seconds)} before its time")


def after(times: Times, seconds: float) -> Periods:
    return between(times, times.seconds, times.seconds + seconds, f"{_the(seconds)} after its time")


def around(times: Times, seconds: float) -> Periods:
    starts = times.seconds - seconds / 2
    return between(times, starts, starts + seconds, f"{_the(seconds)} around its time")


def regrouped_hours(times: Times, seconds: float) -> Periods:
    """Values for the hour before, which were then grouped into longer steps and stamped like the first of each."""
    starts = times.seconds - HOUR
    return between(times, starts, starts + seconds, f"{_the(seconds)} from an hour before its time")


def utc_days(times: Times) -> Periods:
    midnights = times.seconds // DAY * DAY
    return between(times, midnights, midnights + DAY, "its day")


def since_utc_midnight(times: Times) -> Periods:
    """As ERA5-Land's totals do. One at midnight covers the day before."""
    midnights = (times.seconds - 1) // DAY * DAY
    return between(times, midnights, times.seconds, "the hours since 00:00 UTC")


def calendar_months(times: Times) -> Periods:
    year, month, _ = replace(times, seconds=times.seconds + _EARLIEST_STAMP_SECONDS).dates()
    starts = day_number(year, month, 1, times.calendar) * DAY
    return between(times, starts, day_number(year, month + 1, 1, times.calendar) * DAY, "its month")


def calendar_years(times: Times) -> Periods:
    year, _, _ = replace(times, seconds=times.seconds + _EARLIEST_STAMP_SECONDS).dates()
    starts = day_number(year, 1, 1, times.calendar) * DAY
    return between(times, starts, day_number(year + 1, 1, 1, times.calendar) * DAY, "its year")


def from_bounds(times: Times, bounds: np.ndarray) -> Periods:
    """``bounds`` is [step, (start, end)], counted as ``times`` is."""
    starts, ends = bounds.T
    seconds = float(np.median(ends - starts))
    if (ends == times.seconds).all():
        side = "before"
    elif (starts == times.seconds).all():
        side = "after"
    else:
        side = "around"
    return between(times, starts, ends, f"{_the(seconds)} {side} its time")


def between(times: Times, starts: np.ndarray, ends: np.ndarray, text: str) -> Periods:
    """From these starts to these ends, which are counted in the calendar of ``times``."""
    real_ends = _real_seconds(times) + (ends - times.seconds)
    return Periods(real_ends.astype(float), (ends - starts).astype(float), text)


def _the(seconds: float) -> str:
    """As "the hour" or "the 3 hours"."""
    return f"the {duration_text(seconds).removeprefix('1 ')}"


def _real_seconds(times: Times) -> np.ndarray:
    """Seconds since 1970 in the real calendar. A model's date becomes the same season and time of day in 1970."""
    if times.calendar == "standard":
        return times.seconds
    day_of_year = (times.years % 1.0 * _DAYS_IN_1970).astype(np.int64)
    return day_of_year * DAY + times.seconds % DAY
