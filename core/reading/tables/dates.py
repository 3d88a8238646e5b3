"""Dates and times as people and spreadsheets write them."""

from __future__ import annotations

import datetime
import re
from collections.abc import Sequence
from typing import Callable, NamedTuple

import numpy as np

from ...errors import ChdError
from ...progress import Progress
from ...series.times import DAY, HOUR, Times, day_number, is_date

#: English, and the German, French, Dutch, Spanish and Nordic forms that start otherwise.
_MONTHS = (
    "jan|jän|ene", "feb|fév|fev", "mar|mär|mrz|maa|mrt", "apr|avr|abr", "may|mai|mei|maj", "jun|juin",
    "jul|juil", "aug|aoû|aou|ago", "sep", "oct|okt", "nov", "dec|dez|déc|dic|des",
)  # fmt: skip
_CLOCK = (
    r"(?P<hour>\d\d?)(?:[:.h]?(?P<minute>\d\d)(?:[:.]?(?P<second>\d\d(?:[.,]\d+)?))?)?\s*(?:(?P<half>[ap])\.?\s?m\.?)?"
    r"\s*(?P<named>z|utc|gmt|[cew]es?t|[emp][sd]t)?\s*(?:(?P<sign>[+-])(?P<zone>\d\d?)(?::?(?P<zone_minute>\d\d))?)?"
)
#: Hours east of UTC. Names that several zones share, such as CST and BST, are left out.
_ZONES = {
    "cet": 1,
    "cest": 2,
    "eet": 2,
    "eest": 3,
    "west": 1,
    "est": -5,
    "edt": -4,
    "mst": -7,
    "mdt": -6,
    "pst": -8,
    "pdt": -7,
}
_WORD = r"[^\W\d_]{3,10}"
_DATES = (
    r"(?P<year>\d{4})(?P<s>[-/.])(?P<month>\d\d?)(?P=s)(?P<day>\d\d?)",
    r"(?P<either>\d\d?)(?P<s>[-/.]) ?(?P<other>\d\d?)(?P=s) ?(?P<year>\d{4}|\d\d)",
    rf"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?(?P<month>{_WORD})\.?[-/, ]*(?P<year>\d{{4}}|\d\d)",
    rf"(?P<month>{_WORD})\.?[-/ ](?P<day>\d\d?)(?:st|nd|rd|th)?[-/, ]+(?P<year>\d{{4}})",
    rf"(?P<year>\d{{4}})[-/ ](?P<month>{_WORD})[-/ ](?P<day>\d\d?)",
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
_FORMS = [
    re.compile(form)
    for form in (
        *(rf"{_WEEKDAY}{date}(?:(?:t|_|,?\s+){_CLOCK})?" for date in _DATES),
        rf"(?P<year>(?:1[89]|2[01])\d\d)(?P<month>0[1-9]|1[0-2])(?P<day>[0-3]\d)(?:[t :_]?(?=\d[\d:]){_CLOCK})?",
        r"(?P<year>\d{4})[-/](?P<month>\d\d)",
        rf"(?P<month>{_WORD})[- ](?P<year>\d{{4}})",
    )
]
CLOCK = re.compile(r"\d\d?:\d\d(:\d\d([.,]\d+)?)?\s*([ap]\.?m\.?)?\s*(z|utc|[+-]\d\d:?\d\d)?", re.IGNORECASE)


class _Stamp(NamedTuple):
    year: int
    month: int
    day: int
    #: Seconds into the day in UTC, so possibly negative.
    seconds: int
    #: The day and month may be the other way round.
    is_unordered: bool
    is_short_year: bool
    has_zone: bool


def month_number(word: str) -> int:
    """0 if it is no month."""
    if word.isdecimal():
        return int(word[:9])
    return next((number for number, starts in enumerate(_MONTHS, 1) if re.match(starts, word)), 0)


def parse_stamp(text: str) -> _Stamp | None:
    plain = " ".join(text.lower().lstrip("'").split()) if len(text) < 80 else ""
    plain = re.sub(r"(?<=:\d\d) - \d\S+ \d\d?:\d\d(:\d\d)?$", "", plain)  # a period counts from its start
    match = next(filter(None, (form.fullmatch(plain) for form in _FORMS)), None)
    if match is None:
        return None
    part = {name: value for name, value in match.groupdict().items() if value}
    hour, minute, second, zone, zone_minute = (
        float(part.get(name, "0").replace(",", ".")) for name in ("hour", "minute", "second", "zone", "zone_minute")
    )
    if minute > 59 or second >= 61 or zone > 14 or hour > (12 if "half" in part else 24):
        return None
    if "half" in part:
        hour = hour % 12 + 12 * (part["half"] == "p")
    offset = (zone * HOUR + zone_minute * 60) * (-1 if part.get("sign") == "-" else 1)
    offset += _ZONES.get(part.get("named", ""), 0) * HOUR
    month = month_number(part.get("other") or part["month"])
    day, seconds = int(part.get("either") or part.get("day", 1)), round(hour * HOUR + minute * 60 + second - offset)
    return (
        _Stamp(
            int(part["year"]),
            month,
            day,
            seconds,
            "either" in part,
            len(part["year"]) == 2,
            "sign" in part or "named" in part,
        )
        if month
        else None
    )


def is_stamp(text: str) -> bool:
    return parse_stamp(text) is not None


def parse_times(
    texts: Sequence[str], order: str, where: Callable[[int], str], progress: Progress, offset: int = 0
) -> Times:
    """``where`` names the place of a text for the user. Times without a zone are ``offset`` seconds east of UTC."""
    known = {text: parse_stamp(text) for text in set(texts)}
    for index, text in enumerate(texts):
        if known[text] is None:
            raise ChdError(f"{where(index)}: '{text}' is not a date and time; write it as 2020-01-31 13:00.")
    year, month, day, seconds, is_unordered, is_short, has_zone = np.array(
        [known[text] for text in texts], dtype=np.int64
    ).T
    if is_short.any():
        latest = datetime.date.today().year
        year = np.where(is_short, latest - (latest - year) % 100, year)
        progress.warn(f"Two-digit years are read as {year.min()} to {year.max()}; write four digits if that is wrong.")

    if order == "auto":
        is_day_first, is_month_first = ((number[is_unordered > 0] > 12).any() for number in (day, month))
        doubtful = np.flatnonzero(is_unordered & (day != month))
        if doubtful.size and not (is_day_first or is_month_first):
            raise ChdError(
                f"{where(doubtful[0])}: '{texts[doubtful[0]]}' could have the day or the month first, and no other "
                "date tells; set `DATE_ORDER`."
            )
        order = "day_first" if is_day_first else "month_first"
    if order == "month_first":
        month, day = np.where(is_unordered, day, month), np.where(is_unordered, month, day)

    # A series table from a climate model has 30 February, and no 31st.
    is_model = ((month == 2) & (day == 30)).any() and day.max() == 30 and not is_unordered.any()
    calendar = "360_day" if is_model else "standard"
    wrong = np.flatnonzero(~is_date(year, month, day, calendar))
    if wrong.size:
        hint = f" with the {order.replace('_', ' ')}; check `DATE_ORDER` and" if is_unordered[wrong[0]] else ";"
        raise ChdError(f"{where(wrong[0])}: '{texts[wrong[0]]}' is no real date{hint} mend the line.")
    return Times(day_number(year, month, day, calendar) * DAY + seconds - offset * (1 - has_zone), calendar)
