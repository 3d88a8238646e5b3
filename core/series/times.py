"""The times of a record, in any CF calendar.

A time is a whole number of seconds since 1 January 1970, 00:00 UTC, counted in its own calendar. numpy's dates will
not do, since climate models have years of 360 or always 365 days. Every calendar repeats after some years, so one
table of the months of that cycle turns dates into day numbers and back.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..errors import ChdError

#: In seconds.
MINUTE = 60
HOUR = 3600
DAY = 86_400

_EPOCH_YEAR = 1970
_MONTHS_PER_YEAR = 12
#: Months have 28 to 31 days. A usual step that long is taken for a month, and the others may differ from it by 3 days.
_SHORTEST_MONTH = 28 * DAY
_MONTH_SLACK = 3 * DAY


@dataclass(frozen=True)
class _Cycle:
    """The years after which a calendar repeats, starting in January 1970."""

    #: The days from the cycle's start to the start of each of its months, and lastly to its end.
    month_starts: np.ndarray

    @classmethod
    def of_month_lengths(cls, days: ArrayLike) -> _Cycle:
        return cls(np.append(0, np.cumsum(days, dtype=np.int64)))

    @property
    def months(self) -> int:
        return self.month_starts.size - 1

    @property
    def days(self) -> np.int64:
        return self.month_starts[-1]


def _gregorian_month_lengths() -> np.ndarray:
    """The days in each month of the 400 years after which the leap years repeat."""
    months = np.arange("1970-01", "2370-02", dtype="datetime64[M]")
    first_days = months.astype("datetime64[D]")
    return np.diff(first_days).astype(np.int64)


_COMMON_YEAR = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
_LEAP_YEAR = [31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
_CYCLES = {
    "standard": _Cycle.of_month_lengths(_gregorian_month_lengths()),
    "julian": _Cycle.of_month_lengths([*_COMMON_YEAR, *_COMMON_YEAR, *_LEAP_YEAR, *_COMMON_YEAR]),  # 1972 is leap
    "noleap": _Cycle.of_month_lengths(_COMMON_YEAR),
    "all_leap": _Cycle.of_month_lengths(_LEAP_YEAR),
    "360_day": _Cycle.of_month_lengths([30] * _MONTHS_PER_YEAR),
}
CALENDARS = tuple(_CYCLES)


def day_number(year: ArrayLike, month: ArrayLike, day: ArrayLike, calendar: str = "standard") -> np.ndarray:
    """The days from 1 January 1970 to these dates.

    Months and days run on past their ends: month 13 is January of the next year, and day 0 the last of the month
    before.
    """
    cycle = _CYCLES[calendar]
    years_since_epoch = np.asarray(year, dtype=np.int64) - _EPOCH_YEAR
    months_since_epoch = years_since_epoch * _MONTHS_PER_YEAR + np.asarray(month) - 1
    whole_cycles, month_in_cycle = np.divmod(months_since_epoch, cycle.months)
    return whole_cycles * cycle.days + cycle.month_starts[month_in_cycle] + np.asarray(day) - 1


def is_date(year: ArrayLike, month: ArrayLike, day: ArrayLike, calendar: str = "standard") -> np.ndarray:
    """Whether the calendar has these dates."""
    month = np.asarray(month)
    day = np.asarray(day)
    days_in_month = day_number(year, month + 1, 1, calendar) - day_number(year, month, 1, calendar)
    return (month >= 1) & (month <= _MONTHS_PER_YEAR) & (day >= 1) & (day <= days_in_month)


@dataclass(frozen=True)
class Times:
    """The time of each step of a record. Indexing with a slice or an array gives the times of those steps."""

    #: Since 1970 in the calendar, in UTC.
    seconds: np.ndarray
    calendar: str = "standard"
    #: False if the input has steps but does not say when they are. The steps are then numbered as hours.
    is_known: bool = True

    def __len__(self) -> int:
        return self.seconds.size

    def __getitem__(self, steps: np.ndarray | slice) -> Times:
        return replace(self, seconds=self.seconds[steps])

    def require_known(self, purpose: str) -> None:
        """Refuse steps without dates. ``purpose`` is what needs them, and opens the message."""
        if not self.is_known:
            raise ChdError(
                f"{purpose} needs dates, and the input's time axis has none; "
                "give it CF time units, such as 'hours since 2020-01-01'."
            )

    def dates(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The year, month and day of each step: the inverse of ``day_number``."""
        cycle = _CYCLES[self.calendar]
        whole_cycles, day_in_cycle = np.divmod(self.seconds // DAY, cycle.days)
        month_in_cycle = np.searchsorted(cycle.month_starts, day_in_cycle, side="right") - 1
        months_since_epoch = whole_cycles * cycle.months + month_in_cycle
        years_since_epoch, months_since_january = np.divmod(months_since_epoch, _MONTHS_PER_YEAR)
        days_since_first = day_in_cycle - cycle.month_starts[month_in_cycle]
        return _EPOCH_YEAR + years_since_epoch, months_since_january + 1, days_since_first + 1

    @property
    def hours(self) -> np.ndarray:
        """The hour of the day in UTC, from 0 to 23."""
        return self.seconds % DAY // HOUR

    @property
    def years(self) -> np.ndarray:
        """The time since 1970 in the calendar's mean years. The fraction tells the season."""
        cycle = _CYCLES[self.calendar]
        mean_year_seconds = DAY * float(cycle.days) * _MONTHS_PER_YEAR / cycle.months
        return self.seconds / mean_year_seconds

    @property
    def step_seconds(self) -> int:
        """The usual step: the commonest interval between neighbouring times, or 0 if there is only one time."""
        intervals, counts = np.unique(np.diff(self.seconds), return_counts=True)
        if not intervals.size:
            return 0
        return int(intervals[counts.argmax()])

    def breaks(self) -> np.ndarray:
        """The steps that do not follow the one before by the usual step. All months count as equally long."""
        usual_seconds = self.step_seconds
        slack_seconds = _MONTH_SLACK if usual_seconds >= _SHORTEST_MONTH else 0
        is_uneven = np.abs(np.diff(self.seconds) - usual_seconds) > slack_seconds
        return np.flatnonzero(is_uneven) + 1

    def pairs(self, lag: int) -> tuple[np.ndarray, np.ndarray]:
        """The earlier and the later step of every pair that is exactly ``lag`` usual steps apart in time."""
        lagged = self.seconds + lag * self.step_seconds
        _, earlier, later = np.intersect1d(lagged, self.seconds, assume_unique=True, return_indices=True)
        return earlier, later

    def texts(self) -> list[str]:
        """Each time as "2020-06-30 12:00:00", or as "step 1" if the dates are unknown."""
        if not self.is_known:
            steps = self.seconds // HOUR
            return [f"step {step + 1}" for step in steps.tolist()]
        year, month, day = self.dates()
        minute = self.seconds % HOUR // MINUTE
        second = self.seconds % MINUTE
        # Python's own integers are formatted faster than numpy's.
        columns = [column.tolist() for column in (year, month, day, self.hours, minute, second)]
        return ["{:04}-{:02}-{:02} {:02}:{:02}:{:02}".format(*stamp) for stamp in zip(*columns)]

    def text(self, step: int) -> str:
        """The time of one step, as in ``texts``. A negative step counts from the end."""
        return self[np.array([step])].texts()[0]


def duration_text(seconds: float) -> str:
    """A duration in the largest unit that it fills, as "1 hour" or "1.5 days"."""
    if seconds >= DAY:
        return _amount_text(seconds / DAY, "day")
    if seconds >= HOUR:
        return _amount_text(seconds / HOUR, "hour")
    if seconds >= MINUTE:
        return _amount_text(seconds / MINUTE, "minute")
    return _amount_text(seconds, "second")


def _amount_text(amount: float, unit: str) -> str:
    if amount == 1:
        return f"1 {unit}"
    return f"{amount:.4g} {unit}s"
