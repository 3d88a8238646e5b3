"""One date, perhaps with a time of day and a zone, as people and spreadsheets write it: a stamp."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...series.times import HOUR

_MINUTE = 60

#: How each month's name starts: in English, and in German, French, Dutch, Spanish or Nordic where that differs.
_MONTH_STARTS = {
    1: ("jan", "jän", "ene"),
    2: ("feb", "fév", "fev"),
    3: ("mar", "mär", "mrz", "maa", "mrt"),
    4: ("apr", "avr", "abr"),
    5: ("may", "mai", "mei", "maj"),
    6: ("jun", "juin"),
    7: ("jul", "juil"),
    8: ("aug", "aoû", "aou", "ago"),
    9: ("sep",),
    10: ("oct", "okt"),
    11: ("nov",),
    12: ("dec", "dez", "déc", "dic", "des"),
}
#: Longer text is not tried as a stamp, which bounds the time that the patterns take.
_LONGEST_STAMP = 79
#: More digits than these cannot make a month valid, and could overflow an array of integers.
_MOST_MONTH_DIGITS = 9

# The patterns below see text in lower case, with single spaces.

#: 13, 13:30, 1330, 13h30, 13:30:15.5
_TIME_OF_DAY = r"(?P<hour>\d\d?)(?:[:.h]?(?P<minute>\d\d)(?:[:.]?(?P<second>\d\d(?:[.,]\d+)?))?)?"
#: am, p.m.
_HALF_OF_DAY = r"(?P<half>[ap])\.?\s?m\.?"
#: z, cet, mesz, cet/cest, europe/berlin. What they mean is not known here.
_ABBREVIATION = r"(?:z|utc|mes?z|ut|[a-z]{2,3}t|[ecmp]t)"
_ZONE_NAME = rf"{_ABBREVIATION}(?:/{_ABBREVIATION})?|[a-z]{{2,}}(?:/[a-z][a-z_+\d-]*){{1,2}}"
#: +1, -05:00, +0530
_OFFSET = r"[+-](?:1[0-4]|0?\d)(?::?\d\d)?"
#: cet, (utc+1), +01:00, +0100 cet, +01:00[europe/paris]
_ZONE = (
    rf"(?:(?P<offset>{_OFFSET})(?: ?[(\[]?(?:{_ZONE_NAME})[)\]]?)?"
    rf"|[(\[]?(?P<zone_name>{_ZONE_NAME})(?: ?(?P<named_offset>{_OFFSET}))?[)\]]?)"
)
_CLOCK = rf"{_TIME_OF_DAY}\s*(?:{_HALF_OF_DAY})?\s*{_ZONE}?"
_CLOCK_ALONE = re.compile(_CLOCK)
#: mon, friday,
_WEEKDAY = r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? "
#: Three to ten letters of any alphabet.
_MONTH_WORD = r"(?P<month>[^\W\d_]{3,10})"

#: 2020-01-31, 2020/1/31
_YEAR_MONTH_DAY = r"(?P<year>\d{4})(?P<mark>[-/.])(?P<month>\d\d?)(?P=mark)(?P<day>\d\d?)"
#: 31.01.2020, 1/31/20: only other dates can tell which number is the day.
_EITHER_ORDER = r"(?P<first>\d\d?)(?P<mark>[-/.]) ?(?P<middle>\d\d?)(?P=mark) ?(?P<year>\d{4}|\d\d)"
#: 31 jan 2020, 31st january 2020, 31-jan-20
_DAY_WORD_YEAR = rf"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?{_MONTH_WORD}\.?[-/, ]*(?P<year>\d{{4}}|\d\d)"
#: january 31, 2020
_WORD_DAY_YEAR = rf"{_MONTH_WORD}\.?[-/ ](?P<day>\d\d?)(?:st|nd|rd|th)?[-/, ]+(?P<year>\d{{4}})"
#: 2020-jan-31
_YEAR_WORD_DAY = rf"(?P<year>\d{{4}})[-/ ]{_MONTH_WORD}[-/ ](?P<day>\d\d?)"
#: 20200131, in the years 1800 to 2199 only, since other numbers of eight digits are readings.
_COMPACT_DATE = r"(?P<year>(?:1[89]|2[01])\d\d)(?P<month>0[1-9]|1[0-2])(?P<day>[0-3]\d)"
#: 20200131, 2020013113, 20200131:1330
_COMPACT_STAMP = rf"{_COMPACT_DATE}(?:[t :_]?(?=\d[\d:]){_CLOCK})?"
#: 2020-01
_YEAR_MONTH = r"(?P<year>\d{4})[-/](?P<month>\d\d)"
#: jan 2020
_WORD_YEAR = rf"{_MONTH_WORD}[- ](?P<year>\d{{4}})"


def _with_weekday_and_clock(date: str) -> re.Pattern[str]:
    """The pattern of a date that may have a weekday before it and a clock after it."""
    return re.compile(rf"(?:{_WEEKDAY})?{date}(?:(?:t|_|,?\s+){_CLOCK})?")


_STAMP_PATTERNS = (
    _with_weekday_and_clock(_YEAR_MONTH_DAY),
    _with_weekday_and_clock(_EITHER_ORDER),
    _with_weekday_and_clock(_DAY_WORD_YEAR),
    _with_weekday_and_clock(_WORD_DAY_YEAR),
    _with_weekday_and_clock(_YEAR_WORD_DAY),
    re.compile(_COMPACT_STAMP),
    re.compile(_YEAR_MONTH),
    re.compile(_WORD_YEAR),
)


class Stamp(NamedTuple):
    """The numbers in a stamp. They need not make a real date."""

    year: int
    month: int
    day: int
    #: Since that day's midnight, by the clock.
    seconds: int
    #: The day and month may be the other way round, as in 01/02/2020. The first number is given as the day.
    is_unordered: bool
    #: The year has only two digits.
    has_short_year: bool
    has_clock: bool
    #: The zone or offset that it names, in lower case; empty if it names none.
    zone: str


class Clock(NamedTuple):
    """A time of day alone. The fields are those of ``Stamp``."""

    seconds: int
    zone: str


def month_number(word: str) -> int:
    """The number of a month that is given as digits or by its name in lower case; 0 for any other word."""
    if word.isdecimal():
        return int(word[:_MOST_MONTH_DIGITS])
    for number, starts in _MONTH_STARTS.items():
        if word.startswith(starts):
            return number
    return 0


def is_stamp(text: str) -> bool:
    return parse_stamp(text) is not None


def parse_stamp(text: str) -> Stamp | None:
    """None if the text is no stamp. A month without a day stands for its first day."""
    parts = _parts(text, _STAMP_PATTERNS)
    if not parts:
        return None
    is_unordered = "first" in parts
    if is_unordered:
        day = int(parts["first"])
        month = int(parts["middle"])
    else:
        day = int(parts.get("day", 1))
        month = month_number(parts["month"])
    clock_seconds = _clock_seconds(parts)
    if month == 0 or clock_seconds is None:
        return None
    return Stamp(
        year=int(parts["year"]),
        month=month,
        day=day,
        seconds=round(clock_seconds),
        is_unordered=is_unordered,
        has_short_year=len(parts["year"]) == 2,
        has_clock="hour" in parts,
        zone=_zone_text(parts),
    )


def parse_clock(text: str) -> Clock | None:
    """None if the text is no time of day."""
    parts = _parts(text, [_CLOCK_ALONE])
    seconds = _clock_seconds(parts)
    if not parts or seconds is None:
        return None
    return Clock(round(seconds), _zone_text(parts))


def _parts(text: str, patterns: Sequence[re.Pattern[str]]) -> dict[str, str]:
    """The named groups that the first fitting pattern fills; nothing if none fits."""
    if len(text) > _LONGEST_STAMP:
        return {}
    plain = text.lower().lstrip("'")  # a spreadsheet's mark for text
    plain = " ".join(plain.split())
    for pattern in patterns:
        match = pattern.fullmatch(plain)
        if match:
            return {name: value for name, value in match.groupdict().items() if value}
    return {}


def _zone_text(parts: Mapping[str, str]) -> str:
    """An offset says more than a name beside it."""
    return parts.get("offset") or parts.get("named_offset") or parts.get("zone_name", "")


def _clock_seconds(parts: Mapping[str, str]) -> float | None:
    """Seconds since midnight; None if no clock shows this time. 24:00 and a leap second are allowed."""
    hour = int(parts.get("hour", 0))
    minute = int(parts.get("minute", 0))
    second = float(parts.get("second", "0").replace(",", "."))
    last_hour = 12 if "half" in parts else 24
    if hour > last_hour or minute > 59 or second >= 61:
        return None
    if "half" in parts:
        hour %= 12
        if parts["half"] == "p":
            hour += 12
    return hour * HOUR + minute * _MINUTE + second
