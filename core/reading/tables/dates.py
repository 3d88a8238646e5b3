"""One date, perhaps with a time of day and a zone, as people and spreadsheets write it: a stamp."""

from __future__ import annotations

import re
from collections.abc import Mapping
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
#: Names that several zones share, such as CST and BST, are left out.
_HOURS_EAST_OF_UTC = {
    "z": 0,
    "utc": 0,
    "gmt": 0,
    "wet": 0,
    "west": 1,
    "cet": 1,
    "cest": 2,
    "eet": 2,
    "eest": 3,
    "est": -5,
    "edt": -4,
    "mst": -7,
    "mdt": -6,
    "pst": -8,
    "pdt": -7,
}
#: No zone on Earth is further from UTC.
_MOST_OFFSET_HOURS = 14
#: Longer text is not tried as a stamp, which bounds the time that the patterns take.
_LONGEST_STAMP = 79
#: More digits than these cannot make a month valid, and could overflow an array of integers.
_MOST_MONTH_DIGITS = 9

# The patterns below see text in lower case, with single spaces.

#: 13, 13:30, 1330, 13h30, 13:30:15.5
_TIME_OF_DAY = r"(?P<hour>\d\d?)(?:[:.h]?(?P<minute>\d\d)(?:[:.]?(?P<second>\d\d(?:[.,]\d+)?))?)?"
#: am, p.m.
_HALF_OF_DAY = r"(?P<half>[ap])\.?\s?m\.?"
#: z, cet
_ZONE_NAME = rf"(?P<zone_name>{'|'.join(_HOURS_EAST_OF_UTC)})"
#: +1, -05:00, +0530
_OFFSET = r"(?P<offset_sign>[+-])(?P<offset_hours>\d\d?)(?::?(?P<offset_minutes>\d\d))?"
_CLOCK = rf"{_TIME_OF_DAY}\s*(?:{_HALF_OF_DAY})?\s*{_ZONE_NAME}?\s*(?:{_OFFSET})?"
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
#: The end of a period, which counts from its start: the second half of "31.01.2020 13:00 - 31.01.2020 14:00".
_PERIOD_END = re.compile(r"(?<=:\d\d) - \d\S+ \d\d?:\d\d(:\d\d)?( \(.*\))?$|/\d{4}-\d\d-\d\dt.*")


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
    #: Since that day's midnight, less the stamp's own offset from UTC; so possibly negative.
    seconds: int
    #: The day and month may be the other way round, as in 01/02/2020. The first number is given as the day.
    is_unordered: bool
    #: The year has only two digits.
    has_short_year: bool
    #: The stamp names its zone or its offset, so ``seconds`` is in UTC.
    has_zone: bool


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
    parts = _stamp_parts(text)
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
    offset_seconds = _offset_seconds(parts)
    if month == 0 or clock_seconds is None or offset_seconds is None:
        return None
    return Stamp(
        year=int(parts["year"]),
        month=month,
        day=day,
        seconds=round(clock_seconds - offset_seconds),
        is_unordered=is_unordered,
        has_short_year=len(parts["year"]) == 2,
        has_zone="offset_sign" in parts or "zone_name" in parts,
    )


def _stamp_parts(text: str) -> dict[str, str]:
    """The named groups that the first fitting pattern fills; nothing if none fits."""
    if len(text) > _LONGEST_STAMP:
        return {}
    plain = text.lower().lstrip("'")  # a spreadsheet's mark for text
    plain = " ".join(plain.split())
    plain = _PERIOD_END.sub("", plain)
    for pattern in _STAMP_PATTERNS:
        match = pattern.fullmatch(plain)
        if match:
            return {name: value for name, value in match.groupdict().items() if value}
    return {}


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


def _offset_seconds(parts: Mapping[str, str]) -> int | None:
    """How far east of UTC the stamp says it is, as 3600 for "cet" or "utc+1"; None if no zone is that far."""
    hours = int(parts.get("offset_hours", 0))
    if hours > _MOST_OFFSET_HOURS:
        return None
    seconds = hours * HOUR + int(parts.get("offset_minutes", 0)) * _MINUTE
    if parts.get("offset_sign") == "-":
        seconds = -seconds
    return seconds + _HOURS_EAST_OF_UTC[parts.get("zone_name", "utc")] * HOUR
