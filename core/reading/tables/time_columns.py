"""The times of a table's rows, from one column or several.

They are taken from the first of these that the table has:

1. a column of stamps, such as 2020-01-31 13:00;
2. columns of years and months, and perhaps days;
3. a column of numbers that count days or seconds.

If the first two give only dates, the time of day may stand in further columns.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Callable

import numpy as np

from ...errors import ChdError
from ...progress import Progress
from ...series.times import HOUR, Times
from ..options import Reading
from .column_names import TIME_NAME, YEAR_NAME
from .counted_times import times_from_counts
from .date_column import parse_times
from .dates import is_stamp
from .numbers import looks_numeric
from .table import Table

#: The whole names, in lower case, of columns that hold one part of a time.
_MONTH_NAME = re.compile(r"month|mo|mon|mm|monat")
_DAY_NAME = re.compile(r"day|dy|dd|date|tag")
_HOUR_NAME = re.compile(r"hour|hr|hh|uur|stunde|time|hhmm")
_MINUTE_NAME = re.compile(r"minute|min|mn")
#: Found in the name of a column of times that are in UTC, or at a stated offset from it: "time_utc".
_UTC_IN_NAME = re.compile(r"utc|gmt", re.IGNORECASE)
#: That offset: "Time (UTC+5:30)".
_OFFSET_IN_NAME = re.compile(r"(?:utc|gmt) ?(?P<sign>[+-])(?P<hours>\d\d?)(?::?(?P<minutes>\d\d))?", re.IGNORECASE)

#: A cell that holds only a time of day: "13:30", "1:30:00 PM", "13:30+01:00".
_CLOCK_CELL = re.compile(r"\d\d?:\d\d(:\d\d([.,]\d+)?)?\s*([ap]\.?m\.?)?\s*(z|utc|[+-]\d\d:?\d\d)?", re.IGNORECASE)
#: An hour, or an hour and its minutes: "7", "1330".
_HOUR_CELL = re.compile(r"\d{1,4}", re.ASCII)
#: The midnight that a spreadsheet appends to a plain date: the end of "2020-01-31 00:00:00".
_MIDNIGHT = re.compile(r"[ T]00:00(:00)?$")
#: A stamp that has its hour but no colon: "2020013113".
_COMPACT_WITH_HOUR = re.compile(r"\d{10,}")

#: A column is judged by this many of its first cells.
_SAMPLE_CELLS = 20
#: No part of a time is this large, and larger numbers may not fit an integer.
_LARGEST_PART = 1e9


@dataclass(frozen=True)
class TimedTable:
    """A table, and the time of each of its rows."""

    table: Table
    times: Times
    #: The columns that hold times or parts of them, and so are no series.
    time_columns: set[str]
    #: [row, (start, end)] in the seconds of ``times``, if the table says what interval each row covers.
    intervals: np.ndarray | None = None


@dataclass(frozen=True)
class _PartNames:
    """The columns that are named for a part of a time. The name is empty where the table has none."""

    year: str
    month: str
    day: str
    hour: str
    minute: str

    @property
    def give_dates(self) -> bool:
        return bool(self.year and self.month)


@dataclass(frozen=True)
class _TimeTexts:
    """Each row's time or a part of it, and the columns that it was read from."""

    texts: list[str]
    columns: list[str]


def with_times(table: Table, anchor_column: int, reading: Reading, progress: Progress) -> TimedTable:
    """Read each row's time. ``anchor_column`` is the position of a column that is known to hold times or a part."""
    anchor_name = table.header[anchor_column]
    stamp_columns = _stamp_columns(table, anchor_column)
    clock_positions = _clock_positions(table)
    parts = _part_names(table)

    time_columns = {anchor_name, *stamp_columns}
    time_columns.update(table.header[position] for position in clock_positions)
    if parts.give_dates:
        time_columns.update([parts.year, parts.month, parts.day, parts.hour, parts.minute])

    if stamp_columns:
        stamps = _preferred_stamps(table, stamp_columns, progress)
    elif parts.give_dates:
        stamps = _dates_from_parts(table, parts)
    else:
        time_columns.update(name for name in table.header if TIME_NAME.search(name))
        return TimedTable(table, times_from_counts(table, anchor_name, progress), time_columns)

    stamps = _with_time_of_day(stamps, table, clock_positions, parts)
    time_columns.update(stamps.columns)
    offset_seconds = _offset_in_names(stamps.columns)
    times = parse_times(stamps.texts, reading.date_order, table.where, progress, offset_seconds)
    return TimedTable(table, times, time_columns)


def _mostly(cells: Sequence[str], test: Callable[[str], object]) -> bool:
    """Whether over half of the first cells pass the test."""
    sample = cells[:_SAMPLE_CELLS]
    passing = [text for text in sample if test(text)]
    return len(passing) > len(sample) / 2


def _stamp_columns(table: Table, anchor_column: int) -> list[str]:
    names = []
    for position, name in enumerate(table.header):
        cells = table.column(position)
        if position == anchor_column:
            # However many of its times are missing, that is the fault to report.
            holds_stamps = _mostly([text for text in cells if text], is_stamp)
        elif TIME_NAME.search(name):
            holds_stamps = _mostly(cells, is_stamp)
        else:
            # 20200131 may be a date or a reading, and this column's name does not say that it is a date.
            holds_stamps = _mostly(cells, is_stamp) and not _mostly(cells, looks_numeric)
        if holds_stamps:
            names.append(name)
    return names


def _clock_positions(table: Table) -> list[int]:
    positions = range(len(table.header))
    return [position for position in positions if _mostly(table.column(position), _CLOCK_CELL.fullmatch)]


def _part_names(table: Table) -> _PartNames:
    def first_called(pattern: re.Pattern[str]) -> str:
        for name in table.header:
            if pattern.fullmatch(name.lower()):
                return name
        return ""

    return _PartNames(
        year=first_called(YEAR_NAME),
        month=first_called(_MONTH_NAME),
        day=first_called(_DAY_NAME),
        hour=first_called(_HOUR_NAME),
        minute=first_called(_MINUTE_NAME),
    )


def _preferred_stamps(table: Table, names: list[str], progress: Progress) -> _TimeTexts:
    """Of several columns of stamps, one that is named as UTC comes first, and one that is named as local last."""
    in_utc = [name for name in names if _UTC_IN_NAME.search(name)]
    candidates = in_utc or names
    not_local = [name for name in candidates if "local" not in name.lower()]
    chosen = (not_local or candidates)[0]
    if len(names) > 1:
        progress.info(f"The times of {table.name} are taken from {chosen}.")
    return _TimeTexts(list(table.column(table.position(chosen))), [chosen])


def _dates_from_parts(table: Table, parts: _PartNames) -> _TimeTexts:
    years = _whole_numbers(table, parts.year)
    months = _whole_numbers(table, parts.month)
    days = _whole_numbers(table, parts.day) if parts.day else [1] * table.row_count
    texts = [f"{year:04}-{month}-{day}" for year, month, day in zip(years, months, days)]
    return _TimeTexts(texts, [parts.year, parts.month, parts.day])


def _with_time_of_day(stamps: _TimeTexts, table: Table, clock_positions: list[int], parts: _PartNames) -> _TimeTexts:
    """If the stamps are only dates, join them with the time of day that other columns give."""
    if any(":" in _MIDNIGHT.sub("", text) for text in stamps.texts):
        return stamps
    dates = [_MIDNIGHT.sub("", text) for text in stamps.texts]
    if _COMPACT_WITH_HOUR.fullmatch(dates[0]):
        return stamps
    if clock_positions:
        position = clock_positions[0]
        clocks = _TimeTexts(list(table.column(position)), [table.header[position]])
    elif _has_hour_column(table, parts, dates):
        clocks = _clocks_from_parts(table, parts)
    else:
        return stamps
    texts = [f"{date} {clock}" for date, clock in zip(dates, clocks.texts)]
    return _TimeTexts(texts, stamps.columns + clocks.columns)


def _has_hour_column(table: Table, parts: _PartNames, dates: list[str]) -> bool:
    """Whether a column is named for hours and does hold them."""
    if not parts.hour:
        return False
    if not all(_HOUR_CELL.fullmatch(text) for text in set(table.texts(parts.hour))):
        return False
    # Beside a column of dates that never repeat, HR is more likely Croatia.
    is_daily = len(set(dates)) == len(dates)
    is_croatia = parts.hour.lower() == "hr" and is_daily and not parts.give_dates
    return not is_croatia


def _clocks_from_parts(table: Table, parts: _PartNames) -> _TimeTexts:
    hours = _whole_numbers(table, parts.hour)
    minutes = _whole_numbers(table, parts.minute) if parts.minute else [0] * table.row_count
    hours_hold_minutes = any(len(text) > 2 for text in table.texts(parts.hour))  # as 1330 does
    if hours_hold_minutes:
        minutes = [hhmm % 100 for hhmm in hours]
        hours = [hhmm // 100 for hhmm in hours]
    texts = [f"{hour:02}:{minute:02}" for hour, minute in zip(hours, minutes)]
    return _TimeTexts(texts, [parts.hour, parts.minute])


def _whole_numbers(table: Table, name: str) -> list[int]:
    values = table.numbers(name)
    is_whole = (np.abs(values) < _LARGEST_PART) & (values == np.round(values))
    if not is_whole.all():
        row = np.flatnonzero(~is_whole)[0]
        raise ChdError(f"{table.where(row)}: {name} is not a whole number; correct it.")
    return values.astype(int).tolist()


def _offset_in_names(names: list[str]) -> int:
    """Seconds east of UTC, as the first of the names that states an offset has it; 0 if none does."""
    for name in names:
        offset = _OFFSET_IN_NAME.search(name)
        if offset:
            seconds = int(offset["hours"]) * HOUR + int(offset["minutes"] or 0) * 60
            return -seconds if offset["sign"] == "-" else seconds
    return 0
