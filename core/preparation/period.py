"""START, END and MONTHS."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from ..errors import ChdError
from ..progress import Progress
from ..reading.tables.dates import month_number
from ..series.slabs import Slab
from ..series.source import Source
from ..series.times import DAY, HOUR, Times, day_number, is_date
from ..space.window import Window
from .derived import Derived

_BOUND = re.compile(
    r"(\d{4})(?:-(\d\d?)(?:-(\d\d?)(?:[T ](\d\d?)(?::(\d\d)(?::(\d\d)(?:\.\d*)?)?)?)?)?)?(?:Z|\+00:00)?", re.ASCII
)
_SEASONS = {"djf": "12-2", "mam": "3-5", "jja": "6-8", "son": "9-11"}


def _span(parameter: str, value: object, calendar: str) -> tuple[int, int]:
    """The first second of a year, month, day or time, and the first after it."""
    match = _BOUND.fullmatch(str(value).strip())
    parts = [int(part) for part in match.groups() if part] if match else [0, 0]
    year, month, day, hour, minute, second = parts + [1, 1, 0, 0, 0][len(parts) - 1 :]
    if not (is_date(year, month, day, calendar) or is_date(year, month, day)) or hour > 24 or max(minute, second) > 59:
        raise ChdError(
            f"Cannot read `{parameter}` '{value}'; write a UTC date such as 2020, 2020-06 or 2020-06-30 12:00."
        )
    # 31 December, in a calendar that has none, means the month's last day.
    day_start = min(day_number(year, month, day, calendar), day_number(year, month + 1, 0, calendar))
    first = int(day_start) * DAY + hour * HOUR + minute * 60 + second
    if len(parts) > 2:
        return first, first + (DAY, HOUR, 60, 1)[len(parts) - 3]
    return first, int(day_number(year, month + (12 if len(parts) == 1 else 1), 1, calendar)) * DAY


def parse_months(months: object) -> list[int]:
    text = ",".join(map(str, months)) if isinstance(months, (list, tuple, range)) else str(months)
    chosen = []
    for term in re.split(r"[,;\s]+", re.sub(r"\s*-\s*", "-", text.lower()).strip(" ,;")):
        ends = [month_number(word) for word in _SEASONS.get(term, term).split("-")]
        if len(ends) > 2 or not all(1 <= month <= 12 for month in ends):
            raise ChdError(f"Cannot read `MONTHS` '{text}'; write numbers from 1 to 12, as 6,7,8 or 11-2.")
        chosen += [(ends[0] - 1 + more) % 12 + 1 for more in range((ends[-1] - ends[0]) % 12 + 1)]
    return chosen


class _Selected(Derived):
    def __init__(self, inner: Source, kept: np.ndarray) -> None:
        super().__init__(inner)
        self._kept, self.times = kept, inner.times[kept]

    def slabs(self, window: Window, steps: np.ndarray, progress: Progress) -> Iterator[Slab]:
        for slab in self.inner.slabs(window, self._kept[steps], progress):
            yield Slab(np.searchsorted(self._kept, slab.steps), slab.values)


def within_period(source: Source, start: object, end: object, months: object) -> Source:
    """END includes all of the year, month or day that it names."""
    if not (start or end or months):
        return source
    times: Times = source.times
    times.require_known("`START`, `END` or `MONTHS`")
    kept = np.ones(len(times), dtype=bool)
    if start:
        kept &= times.seconds >= _span("START", start, times.calendar)[0]
    if end:
        kept &= times.seconds < _span("END", end, times.calendar)[1]
    if months:
        kept &= np.isin(times.dates()[1], parse_months(months))
    if not kept.any():
        raise ChdError(
            f"`START`, `END` and `MONTHS` leave no step of {source.name} "
            f"({times.text(0)} to {times.text(-1)}); widen them."
        )
    return _Selected(source, np.flatnonzero(kept))
