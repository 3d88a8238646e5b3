"""Decoding a time coordinate (CF conventions, section 4.4)."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from ...series.times import CALENDARS, DAY, HOUR, MINUTE, Times, day_number, is_date
from ..backends.store import Variable, text_of
from .moment_text import parse_moment
from .packing import unpack

#: CF's other names for calendars. No name at all means the standard one.
_CALENDAR_SYNONYMS = {"": "standard", "gregorian": "standard", "365_day": "noleap", "366_day": "all_leap"}
#: The length in seconds of each unit, by the pattern of its spellings.
_UNIT_SECONDS = {
    r"weeks?": 7 * DAY,
    r"d|days?": DAY,
    r"h|hrs?|hours?": HOUR,
    r"mins?|minutes?": MINUTE,
    r"s|secs?|seconds?": 1,
    r"ms|milliseconds?": 1e-3,
    r"us|microseconds?": 1e-6,
    r"ns|nanoseconds?": 1e-9,
}
_UNIT_SINCE_EPOCH = re.compile(r"(?P<unit>\w+)\s+since\s+(?P<epoch>.+)", re.ASCII)
#: The units that have no fixed length, and are counted along the calendar.
_UNIT_MONTHS = {"month": 1.0, "months": 1.0, "year": 12.0, "years": 12.0}

#: Before this date CF's standard calendar is the Julian one, which matters for "hours since 1-1-1".
_FIRST_GREGORIAN_DATE = (1582, 10, 15)
#: How many days the Julian calendar's 1 January 1970 follows the Gregorian one's.
_JULIAN_LAG_DAYS = 13
#: Larger times are garbage, and are refused before they overflow an integer. The first is about 100,000 years.
_MOST_SECONDS = 3e12
_MOST_MONTHS_OR_YEARS = 1e5
_MOST_DATE_DIGITS = 1e9
#: Keeps a whole number of months, when rounding has left it a little short, from falling in the month before.
_MONTH_TOLERANCE = 1e-9
#: The steps, below an hour, that times are usually a multiple of.
_ROUND_STEPS_SECONDS = (1, MINUTE, 10 * MINUTE, 30 * MINUTE)
#: Numbers without units are taken for dates such as 20200131 if they lie between the years 1000 and 3000.
_EARLIEST_BARE_DATE = 1000_00_00
_LATEST_BARE_DATE = 3000_00_00


def times_from(stored: np.ndarray, time: Variable) -> Times:
    """From a time coordinate's values as stored, in one dimension. Raises ``ValueError`` with the reason."""
    if not stored.size:
        return unknown_times(0)
    if stored.dtype.kind == "O" and hasattr(stored[0], "calendar"):
        return _from_cftime_dates(stored)
    if isinstance(stored[0], (str, bytes)):
        return _from_texts(stored, time.text("calendar"))
    if not time.is_numeric:
        return _from_datetimes(stored)
    return _from_numbers(stored, time)


def durations_from(stored: np.ndarray, duration: Variable) -> np.ndarray:
    """Whole seconds, from a coordinate such as a forecast's lead. Raises ``ValueError`` with the reason."""
    if stored.dtype.kind == "m":
        seconds = stored / np.timedelta64(1, "s")
    elif not duration.text("units"):
        raise ValueError("it has no units, such as hours")
    else:
        seconds = _unpacked(stored, duration).astype(float) * _unit_seconds(duration.text("units").lower())
    if not np.isfinite(seconds).all():
        raise ValueError("some times are missing")
    _require_in_range(seconds, _MOST_SECONDS)
    return np.round(seconds).astype(np.int64)


def is_unit_of_time(units: str) -> bool:
    return any(re.fullmatch(spellings, units.lower()) for spellings in _UNIT_SECONDS)


def unknown_times(steps: int) -> Times:
    """For a file that does not say when its steps are. They count as hourly."""
    return Times(HOUR * np.arange(steps, dtype=np.int64), is_known=False)


def _from_texts(texts: np.ndarray, calendar: str) -> Times:
    """From dates that are written out, as WRF's 2020-06-01_00:00:00."""
    our_calendar = _our_calendar(calendar)
    moments = []
    for text in map(text_of, texts.tolist()):
        moment = parse_moment(text)
        if moment is None:
            raise ValueError(f"'{text}' is not of the form 2020-01-31 12:00")
        moments.append(moment)
    year, month, day = np.array([moment.date for moment in moments]).T
    if not is_date(year, month, day, our_calendar).all():
        raise ValueError("some values are not dates")
    clock_seconds = np.array([round(moment.clock_seconds) for moment in moments], dtype=np.int64)
    return Times(day_number(year, month, day, our_calendar) * DAY + clock_seconds, our_calendar)


def _from_cftime_dates(dates: np.ndarray) -> Times:
    """From the objects that xarray decodes a model's calendar to."""
    epoch = dates[0].replace(year=1970, month=1, day=1, hour=0, minute=0, second=0, microsecond=0)
    seconds = np.array([(date - epoch).total_seconds() for date in dates])
    return decode_times(seconds, "seconds since 1970-01-01", dates[0].calendar)


def _from_datetimes(stored: np.ndarray) -> Times:
    """From numpy's or Python's datetimes."""
    stamps = stored.astype("datetime64[ms]")
    milliseconds = np.where(np.isnat(stamps), np.nan, stamps.astype(float))
    return decode_times(milliseconds, "ms since 1970-01-01", "standard")


def _unpacked(stored: np.ndarray, time: Variable) -> np.ndarray:
    """The fill value is left out: in time, zero is a value even where a writer has made it the fill."""
    packing = {key: time.attrs[key] for key in ("scale_factor", "add_offset") if key in time.attrs}
    return unpack(stored, packing)


def _from_numbers(stored: np.ndarray, time: Variable) -> Times:
    values = _unpacked(stored, time)
    units = time.text("units")
    if " since " in units.lower() or units.startswith("day as"):
        return decode_times(values, units, time.text("calendar"))
    if ((values > _EARLIEST_BARE_DATE) & (values < _LATEST_BARE_DATE)).all():
        return _from_date_digits(values, "standard")
    return unknown_times(stored.size)


def decode_times(values: np.ndarray, units: str, calendar: str) -> Times:
    """Times from numbers in units such as "hours since 1900-01-01", to the nearest second:

        time = epoch + value × length of the unit

    Raises ``ValueError`` with the reason if the numbers, the units or the calendar make no sense.
    """
    our_calendar = _our_calendar(calendar)
    if not np.isfinite(values).all():
        raise ValueError("some times are missing")
    if units.startswith("day as %Y%m%d"):
        return _from_date_digits(values, our_calendar)

    unit, epoch = _parse_units(units, our_calendar, starts_julian=_cf_calendar(calendar) == "standard")
    if unit in _UNIT_MONTHS:
        seconds = _seconds_after_months(epoch, values, _UNIT_MONTHS[unit])
    else:
        seconds = _seconds_after_fixed_units(epoch, values, _unit_seconds(unit))
    _require_in_range(seconds, _MOST_SECONDS)
    return Times(np.round(seconds).astype(np.int64), our_calendar)


def _cf_calendar(calendar: str) -> str:
    return _CALENDAR_SYNONYMS.get(calendar.lower(), calendar.lower())


def _our_calendar(calendar: str) -> str:
    """The standard calendar of ``Times`` is Gregorian at all dates."""
    cf_calendar = _cf_calendar(calendar)
    if cf_calendar == "proleptic_gregorian":
        return "standard"
    if cf_calendar not in CALENDARS:
        raise ValueError(f"the calendar '{calendar}' is unknown")
    return cf_calendar


@dataclass(frozen=True)
class _Epoch:
    """The moment that times are counted from."""

    year: int
    month: int
    day: int
    #: From midnight UTC on that date.
    clock_seconds: float
    calendar: str
    #: The date is a Julian one, though the calendar is the standard one.
    is_julian: bool

    @property
    def days_since_1970(self) -> np.ndarray:
        if self.is_julian:
            return day_number(self.year, self.month, self.day, "julian") + _JULIAN_LAG_DAYS
        return day_number(self.year, self.month, self.day, self.calendar)


def _parse_units(units: str, calendar: str, starts_julian: bool) -> tuple[str, _Epoch]:
    """The unit and the epoch of "<unit> since <date> <clock> <zone>", in which all after the year is optional."""
    parts = _UNIT_SINCE_EPOCH.fullmatch(units.strip().lower())
    moment = parse_moment(parts["epoch"]) if parts else None
    if not parts or not moment:
        raise ValueError(f"the units '{units}' are not of the form 'hours since 2020-01-01'")
    is_julian = starts_julian and moment.date < _FIRST_GREGORIAN_DATE
    if not is_date(*moment.date, "julian" if is_julian else calendar):
        raise ValueError(f"the units '{units}' name no real time")
    return parts["unit"], _Epoch(*moment.date, moment.clock_seconds, calendar, is_julian)


def _unit_seconds(unit: str) -> float:
    for spellings, seconds in _UNIT_SECONDS.items():
        if re.fullmatch(spellings, unit):
            return seconds
    raise ValueError(f"'{unit}' is not a unit of time")


def _seconds_after_months(epoch: _Epoch, values: np.ndarray, unit_months: float) -> np.ndarray:
    """Seconds since 1970. Whole months go along the calendar, and a fraction is a share of the month that follows."""
    _require_in_range(values, _MOST_MONTHS_OR_YEARS)
    whole_months, fraction = np.divmod(values * unit_months + _MONTH_TOLERANCE, 1.0)
    month = epoch.month + whole_months.astype(int)
    start_day = day_number(epoch.year, month, epoch.day, epoch.calendar)
    end_day = day_number(epoch.year, month + 1, epoch.day, epoch.calendar)
    return (start_day + fraction * (end_day - start_day)) * DAY + epoch.clock_seconds


def _seconds_after_fixed_units(epoch: _Epoch, values: np.ndarray, unit_seconds: float) -> np.ndarray:
    """Seconds since 1970."""
    with np.errstate(over="ignore"):
        seconds = epoch.days_since_1970 * float(DAY) + epoch.clock_seconds + values.astype(float) * unit_seconds
    has_fractions = (values != np.round(values)).any()
    if values.dtype == np.float32 and has_fractions:
        # Days in float32 cannot hold an hour exactly, so the times are rounded to what they can tell apart.
        precision_seconds = float(np.spacing(np.abs(values).max())) * unit_seconds
        step_seconds = _round_step_of_at_least(precision_seconds)
        seconds = np.round(seconds / step_seconds) * step_seconds
    return seconds


def _round_step_of_at_least(seconds: float) -> int:
    for step_seconds in _ROUND_STEPS_SECONDS:
        if step_seconds >= seconds:
            return step_seconds
    return HOUR


def _require_in_range(values: np.ndarray, most: float) -> None:
    if np.abs(values).max(initial=0) > most:
        raise ValueError("the times are out of range")


def _from_date_digits(values: np.ndarray, calendar: str) -> Times:
    """From numbers that spell a date and a fraction of a day: 20200131.5 is noon on 31 January 2020."""
    digits = np.clip(values, 0, _MOST_DATE_DIGITS).astype(np.int64)
    year = digits // 10_000
    month = digits // 100 % 100
    day = digits % 100
    if not is_date(year, month, day, calendar).all():
        raise ValueError("some values are not dates")
    clock_seconds = np.round(values % 1 * DAY).astype(np.int64)
    return Times(day_number(year, month, day, calendar) * DAY + clock_seconds, calendar)
