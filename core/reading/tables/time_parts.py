"""Times that are spread over several columns: year, month and day; a date and a time of day."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Callable

import numpy as np

from ...errors import ChdError
from ...series.times import DAY, Times, day_number
from .column_names import YEAR_NAME
from .interval_columns import other_side, side_of
from .table import Table

#: The whole names, in lower case, of columns that hold one part of a time.
_MONTH_NAME = re.compile(r"month|mo|mon|mm|monat")
_DAY_NAME = re.compile(r"day|dy|dd|date|tag")
_DAY_OF_YEAR_NAME = re.compile(r"doy|day[ _]?of[ _]?year")
_HOUR_NAME = re.compile(
    r"(hour|hr|hh|uur|stunde|time|hhmm|hora|ora|he|(delivery|trading|opr)[ _]?(hour|hr)"
    r"|(hour|hr)[ _]?(end(ing)?|begin(ning)?|start(ing)?))([ _]?[(\[][^)\]]*[)\]]|[ _-](utc|gmt|[a-z]{2,3}t))?"
)
_MINUTE_NAME = re.compile(r"minute|min|mn")

#: A cell that holds only a time of day, or two: "13:30", "1:30:00 PM", "13:30+01:00", "13:30 CET", "13:30 - 14:00".
_CLOCK = r"\d\d?:\d\d(:\d\d([.,]\d+)?)?\s*([ap]\.?m\.?)?\s*(z|utc|[a-z]{2,3}t|[+-]\d\d:?\d\d)?"
_CLOCK_CELL = re.compile(rf"{_CLOCK}(\s*(-|\N{{EN DASH}}|to)\s*{_CLOCK})?", re.IGNORECASE)
#: Whole hours as an interval: "00 - 01".
_HOUR_RANGE = re.compile(r"(?P<start>\d\d?)\s*[-\N{EN DASH}]\s*(?P<end>\d\d?)")
#: An hour, or an hour and its minutes: "7", "1330". Markets mark the hour that the autumn repeats, as "02X" or "2*".
_HOUR_CELL = re.compile(r"(?P<number>\d{1,4})(\.0|[*xXdD])?", re.ASCII)
#: The midnight that a spreadsheet appends to a plain date: the end of "2020-01-31 00:00:00".
_MIDNIGHT = re.compile(r"[ T]00:00(:00)?$")
#: A stamp that has its hour but no colon: "2020013113".
_COMPACT_WITH_HOUR = re.compile(r"\d{10,}")

#: A column is judged by this many of its first cells.
_SAMPLE_CELLS = 20
#: No part of a time is this large, and larger numbers may not fit an integer.
_LARGEST_PART = 1e9
_HOURS_PER_DAY = 24
_YEARS_PER_CENTURY = 100


@dataclass(frozen=True)
class PartNames:
    """The columns that are named for a part of a time. The name is empty where the table has none."""

    year: str
    month: str
    day: str
    day_of_year: str
    hour: str
    minute: str

    @property
    def give_dates(self) -> bool:
        return bool(self.year and (self.month or self.day_of_year))


@dataclass(frozen=True)
class TimeTexts:
    """Each row's time or a part of it, and the columns that it was read from."""

    texts: list[str]
    columns: list[str]


def mostly(cells: Sequence[str], test: Callable[[str], object]) -> bool:
    """Whether over half of the first cells pass the test."""
    sample = cells[:_SAMPLE_CELLS]
    passing = [text for text in sample if test(text)]
    return len(passing) > len(sample) / 2


def part_names(table: Table) -> PartNames:
    def first_called(pattern: re.Pattern[str]) -> str:
        for name in table.header:
            if pattern.fullmatch(name.lower()):
                return name
        return ""

    year = first_called(YEAR_NAME)
    hour = first_called(_HOUR_NAME)
    month = first_called(_MONTH_NAME) or _next_if_called(table, year, "m")
    # In "YY MM DD hh mm" only its place and its case tell the minute from the month.
    short_minute = _next_if_called(table, hour, "mm") if month == "MM" else ""
    return PartNames(
        year=year,
        month=month,
        day=first_called(_DAY_NAME) or _next_if_called(table, month, "d"),
        day_of_year=first_called(_DAY_OF_YEAR_NAME),
        hour=hour,
        minute=first_called(_MINUTE_NAME) or short_minute,
    )


def _next_if_called(table: Table, before: str, name: str) -> str:
    """The name, if it is that of the column after ``before``. Elsewhere it is too short to mean a part of a time."""
    return name if before and (before, name) in zip(table.header, table.header[1:]) else ""


def clock_positions(table: Table) -> list[int]:
    """Where the columns stand that hold times of day."""
    positions = []
    for position, name in enumerate(table.header):
        cells = table.column(position)
        is_named_for_hours = _HOUR_NAME.fullmatch(name.lower().removesuffix("s"))
        if mostly(cells, _CLOCK_CELL.fullmatch) or (is_named_for_hours and mostly(cells, _HOUR_RANGE.fullmatch)):
            positions.append(position)
    return positions


def dates_from_parts(table: Table, parts: PartNames) -> TimeTexts:
    years = whole_numbers(table, parts.year)
    if parts.year.lower() == "yy" and max(years) < _YEARS_PER_CENTURY:
        raise ChdError(f"The years in {table.name} lack their century; write them with four digits.")
    if parts.day_of_year and not (parts.month and parts.day):
        days = day_number(years, 1, whole_numbers(table, parts.day_of_year))
        dates = zip(*(part.tolist() for part in Times(days * DAY).dates()))
        return TimeTexts([f"{year:04}-{month}-{day}" for year, month, day in dates], [parts.year, parts.day_of_year])
    months = whole_numbers(table, parts.month)
    days_of_month = whole_numbers(table, parts.day) if parts.day else [1] * table.row_count
    texts = [f"{year:04}-{month}-{day}" for year, month, day in zip(years, months, days_of_month)]
    return TimeTexts(texts, [parts.year, parts.month, parts.day])


def bare_dates(texts: Sequence[str]) -> list[str] | None:
    """The stamps without any midnight; None if they have times of day."""
    if any(":" in _MIDNIGHT.sub("", text) for text in texts):
        return None
    dates = [_MIDNIGHT.sub("", text) for text in texts]
    return None if _COMPACT_WITH_HOUR.fullmatch(dates[0]) else dates


def clocks_in_columns(table: Table, positions: Sequence[int]) -> TimeTexts:
    """The times of day in the first of these columns. With a column of their ends, they are intervals."""
    names = [table.header[position] for position in positions]
    texts = [_as_clock_range(text) for text in table.column(positions[0])]
    end_name = other_side(names[0], names) if side_of(names[0]) == "start" else ""
    if not end_name:
        return TimeTexts(texts, names[:1])
    ends = table.column(table.position(end_name))
    return TimeTexts([f"{start} - {end}" if end else start for start, end in zip(texts, ends)], [names[0], end_name])


def _as_clock_range(text: str) -> str:
    hours = _HOUR_RANGE.fullmatch(text)
    return f"{hours['start']}:00 - {hours['end']}:00" if hours else text


def hours_in_column(table: Table, parts: PartNames, dates: Sequence[str]) -> list[int] | None:
    """The numbers in the column that is named for hours; None if there is none, or it holds something else."""
    if not parts.hour:
        return None
    cells = {text: _HOUR_CELL.fullmatch(text) for text in set(table.texts(parts.hour))}
    number_of = {text: int(cell["number"]) for text, cell in cells.items() if cell}
    # Beside a column of dates that never repeat, HR is more likely Croatia, and HE Hesse.
    is_daily = len(set(dates)) == len(dates)
    is_a_place = parts.hour.lower() in ("hr", "he") and is_daily and not parts.give_dates
    if len(number_of) < len(cells) or is_a_place:
        return None
    return [number_of[text] for text in table.texts(parts.hour)]


def count_from_one(hours: Sequence[int], parts: PartNames) -> bool:
    """Whether the hours are numbered from 1 to 24, each for the clock at its end."""
    reach_the_end = max(hours) >= _HOURS_PER_DAY or side_of(parts.hour) == "end"
    return reach_the_end and min(hours) >= 1 and max(hours) <= _HOURS_PER_DAY + 1 and not parts.minute


def clocks_from_parts(table: Table, parts: PartNames, hours: list[int]) -> TimeTexts:
    minutes = whole_numbers(table, parts.minute) if parts.minute else [0] * table.row_count
    hours_hold_minutes = any(len(text) > 2 and text.isdecimal() for text in table.texts(parts.hour))  # as 1330 does
    if hours_hold_minutes:
        minutes = [hhmm % 100 for hhmm in hours]
        hours = [hhmm // 100 for hhmm in hours]
    texts = [f"{hour:02}:{minute:02}" for hour, minute in zip(hours, minutes)]
    return TimeTexts(texts, [parts.hour, parts.minute])


def whole_numbers(table: Table, name: str) -> list[int]:
    values = table.numbers(name)
    is_whole = (np.abs(values) < _LARGEST_PART) & (values == np.round(values))
    if not is_whole.all():
        row = np.flatnonzero(~is_whole)[0]
        raise ChdError(f"{table.where(row)}: {name} is not a whole number; correct it.")
    return values.astype(int).tolist()
