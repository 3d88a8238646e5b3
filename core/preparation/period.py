"""START, END and MONTHS: keeping only some of a record's steps."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..errors import ChdError
from ..progress import Progress
from ..reading.tables.dates import month_number
from ..series.slabs import Slab
from ..series.source import Source
from ..series.times import DAY, HOUR, MINUTE, day_number, is_date
from ..space.window import Window
from .derived import Derived

#: An ISO 8601 time in UTC, which may stop after any of its parts. Fractions of a second are ignored.
_BOUND_PATTERN = re.compile(
    r"""
    (?P<year>\d{4})
    (?: - (?P<month>\d\d?)
        (?: - (?P<day>\d\d?)
            (?: [T ] (?P<hour>\d\d?)
                (?: : (?P<minute>\d\d)
                    (?: : (?P<second>\d\d) (?:\.\d*)? )?
                )?
            )?
        )?
    )?
    (?: Z | \+00:00 )?
    """,
    re.ASCII | re.VERBOSE,
)
_SECONDS_IN = {"day": DAY, "hour": HOUR, "minute": MINUTE, "second": 1}
#: The meteorological seasons, by their months' initials.
_SEASONS = {"djf": "12-2", "mam": "3-5", "jja": "6-8", "son": "9-11"}


def within_period(source: Source, start: object, end: object, months: object) -> Source:
    """The source's steps from ``start`` to ``end`` that fall in ``months``. Any of the three may be empty.

    The end includes all of what it names: 2020-06 runs to the last second of June.
    """
    if not (start or end or months):
        return source
    times = source.times
    times.require_known("A period chosen with `START`, `END` or `MONTHS`")

    is_kept = np.ones(len(times), dtype=bool)
    if start:
        is_kept &= times.seconds >= _parse_bound("START", start, times.calendar).first_second()
    if end:
        is_kept &= times.seconds < _parse_bound("END", end, times.calendar).first_second_after()
    if months:
        _, month_of_step, _ = times.dates()
        is_kept &= np.isin(month_of_step, parse_months(months))
    if not is_kept.any():
        raise ChdError(
            f"The chosen dates leave no step of {source.name}, which runs from {times.text(0)} to {times.text(-1)}; "
            "change `START`, `END` or `MONTHS` to overlap that."
        )
    return _SelectedSteps(source, np.flatnonzero(is_kept))


class _SelectedSteps(Derived):
    """Some of the inner source's steps, numbered afresh from 0."""

    def __init__(self, inner: Source, inner_steps: np.ndarray) -> None:
        super().__init__(inner)
        self.times = inner.times[inner_steps]
        self._inner_steps = inner_steps

    def slabs(self, window: Window, steps: np.ndarray, progress: Progress) -> Iterator[Slab]:
        for slab in self.inner.slabs(window, self._inner_steps[steps], progress):
            own_steps = np.searchsorted(self._inner_steps, slab.steps)
            yield Slab(own_steps, slab.values)


@dataclass(frozen=True)
class _Bound:
    """The year, month, day, hour, minute or second that START or END names."""

    calendar: str
    #: The last of the parts below that the user gave: "month" for 2020-06.
    finest_part: str
    year: int
    month: int = 1
    day: int = 1
    hour: int = 0
    minute: int = 0
    second: int = 0

    def exists(self) -> bool:
        """A real date will do in any calendar, and so will 24:00."""
        in_own_calendar = is_date(self.year, self.month, self.day, self.calendar)
        in_real_calendar = is_date(self.year, self.month, self.day)
        is_time_of_day = self.hour <= 24 and self.minute <= 59 and self.second <= 59
        return bool(in_own_calendar or in_real_calendar) and is_time_of_day

    def first_second(self) -> int:
        """Since 1970. A date that the calendar lacks, as 31 December in a 360-day year, means the month's last day."""
        named_day = int(day_number(self.year, self.month, self.day, self.calendar))
        last_day_of_month = self._first_day_of(self.year, self.month + 1) - 1
        day = min(named_day, last_day_of_month)
        return day * DAY + self.hour * HOUR + self.minute * MINUTE + self.second

    def first_second_after(self) -> int:
        """Since 1970: the start of the next year, month, day or other finest part."""
        if self.finest_part == "year":
            return self._first_day_of(self.year + 1, 1) * DAY
        if self.finest_part == "month":
            return self._first_day_of(self.year, self.month + 1) * DAY
        return self.first_second() + _SECONDS_IN[self.finest_part]

    def _first_day_of(self, year: int, month: int) -> int:
        return int(day_number(year, month, 1, self.calendar))


def _parse_bound(parameter: str, value: object, calendar: str) -> _Bound:
    """``value`` is a text, or anything that prints as one, such as a year or a datetime."""
    match = _BOUND_PATTERN.fullmatch(str(value).strip())
    if match:
        parts = {name: int(digits) for name, digits in match.groupdict().items() if digits}
        bound = _Bound(calendar, finest_part=list(parts)[-1], **parts)
        if bound.exists():
            return bound
    raise ChdError(
        f"Cannot read '{value}' as a date; set `{parameter}` to a UTC date such as 2020, 2020-06 or 2020-06-30 12:00."
    )


def parse_months(months: object) -> list[int]:
    """The months from 1 to 12 that MONTHS names.

    It is a list, or a text of terms. A term is a number, a month's name, a season such as JJA, or a range, which
    may cross the new year: "nov-feb, 6" gives [11, 12, 1, 2, 6].
    """
    text = ",".join(map(str, months)) if isinstance(months, (list, tuple, range)) else str(months)
    with_tight_ranges = re.sub(r"\s*-\s*", "-", text.lower())
    terms = re.split(r"[,;\s]+", with_tight_ranges.strip(" ,;"))

    chosen = []
    for term in terms:
        words = _SEASONS.get(term, term).split("-")
        ends = [month_number(word) for word in words]
        if len(ends) > 2 or not all(1 <= month <= 12 for month in ends):
            raise ChdError(f"Cannot read '{text}' as months; set `MONTHS` to numbers from 1 to 12, as 6,7,8 or 11-2.")
        chosen += _months_from_to(ends[0], ends[-1])
    return chosen


def _months_from_to(first: int, last: int) -> list[int]:
    if first <= last:
        return list(range(first, last + 1))
    return [*range(first, 13), *range(1, last + 1)]
