"""A date and time as grid files write them out: in the units of a time axis, or as the axis's own values."""

from __future__ import annotations

import re
from dataclasses import dataclass

from ...series.times import HOUR, MINUTE

#: As 2020-01-31, 2020/1/31, 1-1-1, 2020-01 or 2020. No digit may follow, or it would be split off a longer number.
_SEPARATED_DATE = r"(?P<year>-?\d{1,4}) (?: [-/](?P<month>\d\d?) (?: [-/](?P<day>\d\d?) )? )? (?!\d)"
#: As 20200131.
_PACKED_DATE = r"(?P<year>\d{4}) (?P<month>\d\d) (?P<day>\d\d)"
#: As 6, 06:30 or 06:30:00.0. WRF puts underscores for the colons where a file system forbids them.
_SEPARATED_CLOCK = r"(?P<hour>\d\d?) (?: [:_](?P<minute>\d\d?) (?: [:_](?P<second>\d\d?(?:\.\d*)?) )? )?"
#: As 0630 or 063000.
_PACKED_CLOCK = r"(?P<hour>\d\d) (?P<minute>\d\d) (?P<second>\d\d(?:\.\d*)?)?"
#: As Z, UTC, +01:00, -0600 or UTC+1. An offset without a sign must stand apart.
_ZONE = r"""
    (?: \s* (?:z|utc|gmt) )?
    (?: (?: \s*(?P<zone_sign>[+-]) | \s+ ) (?P<zone_hour>\d\d?) (?: :? (?P<zone_minute>\d\d) )? )?
"""
#: The first that fits counts, so those with a clock come before the date alone, which might take it for a zone.
_FORMS = [
    re.compile(rf"{date} {clock} {_ZONE}", re.ASCII | re.VERBOSE)
    for clock in (rf"[t_\s]* {_PACKED_CLOCK}", rf"[t_\s]* {_SEPARATED_CLOCK}", "")
    for date in (_PACKED_DATE, _SEPARATED_DATE)
]


@dataclass(frozen=True)
class Moment:
    #: The year, month and day, which may or may not be in the file's calendar.
    date: tuple[int, int, int]
    #: From midnight UTC on that date.
    clock_seconds: float


def parse_moment(text: str) -> Moment | None:
    """From "<date> <clock> <zone>", in which all after the year is optional. None if it is anything else."""
    for form in _FORMS:
        match = form.fullmatch(text.strip().lower())
        if match:
            return _moment_of(match.groupdict())
    return None


def _moment_of(parts: dict[str, str | None]) -> Moment | None:
    """None if no clock shows that time."""
    hour = float(parts.get("hour") or 0)
    minute = float(parts.get("minute") or 0)
    second = float(parts.get("second") or 0)
    zone_hour = float(parts["zone_hour"] or 0)
    zone_minute = float(parts["zone_minute"] or 0)
    if hour > 24 or zone_hour > 24 or minute > 59:
        return None
    if parts["zone_hour"] and not parts["day"]:  # 01-02-2020 is not February of the year 1, in the zone -20:20
        return None
    zone_seconds = zone_hour * HOUR + zone_minute * MINUTE
    if parts["zone_sign"] == "-":
        zone_seconds = -zone_seconds
    date = (int(parts["year"] or 0), int(parts["month"] or 1), int(parts["day"] or 1))
    return Moment(date, hour * HOUR + minute * MINUTE + second - zone_seconds)
