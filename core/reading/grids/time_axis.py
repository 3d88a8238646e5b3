"""Decoding a time coordinate (CF section 4.4)."""

from __future__ import annotations

import re

import numpy as np

from ...errors import ChdError
from ...series.times import CALENDARS, DAY, HOUR, Times, day_number, is_date
from ..backends.store import Store, Variable
from .packing import unpack

_CALENDAR_NAMES = {"": "standard", "gregorian": "standard", "365_day": "noleap", "366_day": "all_leap"}
_UNIT_SECONDS = (
    (r"d|days?", DAY),
    (r"h|hrs?|hours?", HOUR),
    (r"mins?|minutes?", 60),
    (r"s|secs?|seconds?", 1),
    (r"ms|milliseconds?", 1e-3),
    (r"us|microseconds?", 1e-6),
    (r"ns|nanoseconds?", 1e-9),
    (r"weeks?", 7 * DAY),
)
_SINCE = re.compile(
    r"(\w+)\s+since\s+(-?\d{1,4})(?:-(\d\d?)(?:-(\d\d?))?)?"
    r"(?:[t\s]+(\d\d?)(?::(\d\d?)(?::(\d\d?(?:\.\d*)?))?)?)?"
    r"\s*(?:z|utc|gmt)?\s*(?:([+-]?)(\d\d?)(?::?(\d\d))?)?",
    re.ASCII,
)
_MOST_SECONDS = 3e12  # about 100,000 years
#: How many days the Julian calendar's 1 January 1970 follows the Gregorian one's.
_JULIAN_LAG_DAYS = 13


def decode_times(values: np.ndarray, units: str, calendar: str) -> Times:
    """Raises ``ValueError`` with the reason."""
    name = _CALENDAR_NAMES.get(calendar.lower(), calendar.lower())
    kind = "standard" if name == "proleptic_gregorian" else name
    if kind not in CALENDARS:
        raise ValueError(f"the calendar '{calendar}' is unknown")
    if not np.isfinite(values).all():
        raise ValueError("some times are missing")
    if units.startswith("day as %Y%m%d"):
        return _from_digits(values, kind)
    match = _SINCE.fullmatch(units.strip().lower())
    if not match:
        raise ValueError(f"the units '{units}' are not of the form 'hours since 2020-01-01'")
    unit, (year, month, day) = match[1], (int(part or 1) for part in match.group(2, 3, 4))
    # CF's standard calendar is Julian before October 1582, which matters for "hours since 1-1-1".
    is_julian = name == "standard" and (year, month, day) < (1582, 10, 15)
    hour, minute, second, zone_hour, zone_minute = (float(part or 0) for part in match.group(5, 6, 7, 9, 10))
    if not is_date(year, month, day, "julian" if is_julian else kind) or max(hour, zone_hour) > 24 or minute > 59:
        raise ValueError(f"the units '{units}' name no real time")
    clock = hour * HOUR + minute * 60 + second - (zone_hour * HOUR + zone_minute * 60) * (-1 if match[8] == "-" else 1)

    if re.fullmatch(r"months?|years?", unit):
        if np.abs(values).max(initial=0) > 1e5:
            raise ValueError("the times are out of range")
        whole, part = np.divmod(values * (12.0 if unit.startswith("y") else 1.0) + 1e-9, 1.0)
        start, end = (day_number(year, month + whole.astype(int) + more, day, kind) for more in (0, 1))
        seconds = (start + part * (end - start)) * DAY + clock
    else:
        size = next((size for pattern, size in _UNIT_SECONDS if re.fullmatch(pattern, unit)), None)
        if size is None:
            raise ValueError(f"'{unit}' is not a unit of time")
        first = (
            day_number(year, month, day, "julian") + _JULIAN_LAG_DAYS
            if is_julian
            else day_number(year, month, day, kind)
        )
        with np.errstate(over="ignore"):
            seconds = first * float(DAY) + clock + values.astype(float) * size
        # float32 days cannot hold an hour exactly, so such times are rounded to what they can tell apart.
        if values.dtype == np.float32 and (values != np.round(values)).any():
            blur = float(np.spacing(np.abs(values).max())) * size
            grain = next((grain for grain in (1, 60, 600, 1800) if grain >= blur), HOUR)
            seconds = np.round(seconds / grain) * grain
    if np.abs(seconds).max(initial=0) > _MOST_SECONDS:
        raise ValueError("the times are out of range")
    return Times(np.round(seconds).astype(np.int64), kind)


def _from_digits(values: np.ndarray, calendar: str) -> Times:
    """20200131.5 is noon on 31 January 2020."""
    digits = np.clip(values, 0, 1e9).astype(np.int64)
    date = (digits // 10_000, digits // 100 % 100, digits % 100)
    if not is_date(*date, calendar).all():
        raise ValueError("some values are not dates")
    return Times(day_number(*date, calendar) * DAY + np.round(values % 1 * DAY).astype(np.int64), calendar)


def read_times(store: Store, time: Variable | None, steps: int) -> Times:
    unknown = Times(HOUR * np.arange(steps, dtype=np.int64), is_known=False)
    if time is None or not steps:
        return unknown
    stored, units, calendar = store.read(time.name).ravel(), time.text("units"), time.text("calendar")
    try:
        if stored.dtype.kind == "O" and hasattr(stored[0], "calendar"):  # cftime's dates
            epoch = stored[0].replace(year=1970, month=1, day=1, hour=0, minute=0, second=0, microsecond=0)
            since = [(date - epoch).total_seconds() for date in stored]
            return decode_times(np.array(since), "seconds since 1970-01-01", stored[0].calendar)
        if not time.is_numeric:
            stamps = stored.astype("M8[ms]")
            return decode_times(np.where(np.isnat(stamps), np.nan, stamps.astype(float)), "ms since 1970-01-01", "")
        # In time, zero is a value even where a writer has made it the fill.
        values = unpack(stored, {key: value for key, value in time.attrs.items() if key.startswith(("scale", "add"))})
        if " since " in units.lower() or units.startswith("day as"):
            return decode_times(values, units, calendar)
        if ((values > 10_000_000) & (values < 30_000_000)).all():
            return _from_digits(values, "standard")
        return unknown
    except (TypeError, ValueError) as error:
        raise ChdError(f"Cannot read {time.name} in {store.name}: {error}; mend the time axis.") from error
