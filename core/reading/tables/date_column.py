"""A column of stamps as times. The whole column settles what one stamp leaves open: century, order and calendar."""

from __future__ import annotations

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Callable, NamedTuple

import numpy as np

from ...errors import ChdError
from ...progress import Progress
from ...series.times import DAY, Times, day_number, is_date
from .dates import Stamp, parse_stamp
from .interval_cells import hold_intervals, parse_interval

#: Gives the start of a message about one of the distinct stamps, as "wind.csv, line 4: '2020-02-31'".
_Quote = Callable[[int], str]


@dataclass(frozen=True)
class _Stamps:
    """The fields of ``Stamp`` as arrays, with one entry for each distinct stamp."""

    year: np.ndarray
    month: np.ndarray
    day: np.ndarray
    seconds: np.ndarray
    is_unordered: np.ndarray
    has_short_year: np.ndarray


@dataclass(frozen=True)
class ClockTimes:
    """Times as a clock shows them, counted as if it showed UTC."""

    times: Times
    #: The rows that name each zone or offset, by its text. Those that name none are under the empty text.
    rows_by_zone: dict[str, np.ndarray]

    @classmethod
    def without_zones(cls, times: Times) -> ClockTimes:
        return cls(times, {"": np.arange(len(times))})


class ParsedColumn(NamedTuple):
    starts: ClockTimes
    #: None unless every cell is an interval.
    ends: ClockTimes | None
    #: The order of day and month that was used.
    date_order: str


def parse_times(texts: Sequence[str], date_order: str, where: Callable[[int], str], progress: Progress) -> ParsedColumn:
    """The stamp or interval in each text. ``where`` gives a row's place for messages."""
    # A long table repeats each stamp for every station, so each is parsed only once.
    distinct = list(dict.fromkeys(texts))

    def quote(index: int) -> str:
        text = distinct[index % len(distinct)]  # the ends of intervals come after all their starts
        return f"{where(texts.index(text))}: '{text}'"

    if "" in distinct:
        raise ChdError(f"{where(texts.index(''))}: the time is missing; fill it in, or remove the row.")
    starts, ends = _parse_cells(distinct, quote)
    stamps = _with_full_years(_as_arrays(starts + ends), progress)
    if date_order == "auto":
        date_order = _evident_order(stamps, quote)
    if date_order == "month_first":
        stamps = _with_month_first(stamps)
    calendar = _calendar_of(stamps)
    _require_real_dates(stamps, calendar, date_order, quote)

    times = Times(day_number(stamps.year, stamps.month, stamps.day, calendar) * DAY + stamps.seconds, calendar)
    index_of = {text: index for index, text in enumerate(distinct)}
    which = np.array([index_of[text] for text in texts])
    return ParsedColumn(
        starts=ClockTimes(times[which], _rows_by_zone(starts, which)),
        ends=ClockTimes(times[which + len(distinct)], _rows_by_zone(ends, which)) if ends else None,
        date_order=date_order,
    )


def rows_by_text(cells: Iterable[str]) -> dict[str, np.ndarray]:
    """The rows that hold each distinct text."""
    rows: dict[str, list[int]] = {}
    for row, text in enumerate(cells):
        rows.setdefault(text, []).append(row)
    return {text: np.array(own_rows) for text, own_rows in rows.items()}


def _rows_by_zone(stamps: Sequence[Stamp], which: np.ndarray) -> dict[str, np.ndarray]:
    """``which`` gives the index of each row's stamp."""
    indices_by_zone = rows_by_text(stamp.zone for stamp in stamps)
    if len(indices_by_zone) == 1:
        return {stamps[0].zone: np.arange(which.size)}
    return {zone: np.flatnonzero(np.isin(which, indices)) for zone, indices in indices_by_zone.items()}


def _parse_cells(texts: Sequence[str], quote: _Quote) -> tuple[list[Stamp], list[Stamp]]:
    """The start of each text, and its end. There are no ends unless all have one."""
    are_intervals = hold_intervals(texts)
    starts = []
    ends = []
    for index, text in enumerate(texts):
        interval = parse_interval(text) if are_intervals else None
        start = interval.start if interval else parse_stamp(text)
        if start is None:
            raise ChdError(f"{quote(index)} is not a date and time; write it as 2020-01-31 13:00.")
        starts.append(start)
        if interval:
            ends.append(interval.end)
    if len(ends) < len(starts):
        return starts, []
    # A zone that closes every cell holds for the whole interval.
    if all(end.zone for end in ends) and not any(start.zone for start in starts):
        starts = [start._replace(zone=end.zone) for start, end in zip(starts, ends)]
    return starts, ends


def _as_arrays(stamps: Sequence[Stamp]) -> _Stamps:
    return _Stamps(
        year=np.array([stamp.year for stamp in stamps], dtype=np.int64),
        month=np.array([stamp.month for stamp in stamps], dtype=np.int64),
        day=np.array([stamp.day for stamp in stamps], dtype=np.int64),
        seconds=np.array([stamp.seconds for stamp in stamps], dtype=np.int64),
        is_unordered=np.array([stamp.is_unordered for stamp in stamps]),
        has_short_year=np.array([stamp.has_short_year for stamp in stamps]),
    )


def _with_full_years(stamps: _Stamps, progress: Progress) -> _Stamps:
    """A year of two digits is the latest that ends in them and is not in the future."""
    if not stamps.has_short_year.any():
        return stamps
    this_year = datetime.date.today().year
    years_ago = (this_year - stamps.year) % 100
    year = np.where(stamps.has_short_year, this_year - years_ago, stamps.year)
    progress.warn(f"Two-digit years are read as {year.min()} to {year.max()}; write four digits if that is wrong.")
    return replace(stamps, year=year)


def _evident_order(stamps: _Stamps, quote: _Quote) -> str:
    """Whether the day or the month comes first, as a number above 12 shows. Without one, the user must say."""
    if (stamps.day[stamps.is_unordered] > 12).any():
        return "day_first"
    is_month_first = (stamps.month[stamps.is_unordered] > 12).any()
    doubtful = np.flatnonzero(stamps.is_unordered & (stamps.day != stamps.month))
    if doubtful.size and not is_month_first:
        raise ChdError(
            f"{quote(doubtful[0])} could have the day or the month first, and no other date tells; "
            "set `DATE_ORDER=day_first` or `DATE_ORDER=month_first`."
        )
    return "month_first"


def _with_month_first(stamps: _Stamps) -> _Stamps:
    return replace(
        stamps,
        month=np.where(stamps.is_unordered, stamps.day, stamps.month),
        day=np.where(stamps.is_unordered, stamps.month, stamps.day),
    )


def _calendar_of(stamps: _Stamps) -> str:
    """A table that was made from a climate model's 360-day calendar has 30 February, and no 31st."""
    has_30_february = ((stamps.month == 2) & (stamps.day == 30)).any()
    if has_30_february and stamps.day.max() == 30 and not stamps.is_unordered.any():
        return "360_day"
    return "standard"


def _require_real_dates(stamps: _Stamps, calendar: str, date_order: str, quote: _Quote) -> None:
    unreal = np.flatnonzero(~is_date(stamps.year, stamps.month, stamps.day, calendar))
    if not unreal.size:
        return
    first = unreal[0]
    if stamps.is_unordered[first]:
        order = date_order.replace("_", " ")
        raise ChdError(f"{quote(first)} is no real date with the {order}; correct it, or set `DATE_ORDER` otherwise.")
    raise ChdError(f"{quote(first)} is no real date; correct it.")
