"""Finding the header, the data rows and the times of a table of series."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Callable

import numpy as np

from ...errors import ChdError
from ...progress import Progress
from ..inputs import InputFile
from ..options import Reading
from ..selection import listing
from ..times import DAY, Times
from .dates import CLOCK, parse_stamp, parse_times
from .numbers import is_missing, looks_numeric
from .table import Table
from .text import SAMPLE_ROWS, Row, Sheet, read_text
from .xlsx import read_workbook

_TIME_NAME = re.compile(r"time|date|datum|zeit|fecha|tijd|(?<![a-z])(utc|epoch|yyyymmdd)(?![a-z])", re.IGNORECASE)
_PART_NAMES = (
    r"year|yr|yyyy|jahr",
    r"month|mo|mon|monat",
    r"day|dy|dd|tag",
    r"hour|hr|hh|uur|stunde",
    r"minute|min|mn",
)
_EXCEL_EPOCH_DAYS = 25_569


@dataclass(frozen=True)
class TimedTable:
    table: Table
    times: Times
    #: Columns that hold times or parts of them.
    time_columns: set[str]


def _is_stamp(text: str) -> bool:
    return parse_stamp(text) is not None


def _anchor(rows: list[Row]) -> tuple[int, int, int]:
    """How many rows look like data, the first of them, and the column that shows it."""
    stamped = [
        (index, column)
        for index, (_, cells) in enumerate(rows)
        if len(cells) > 1 and not cells[0].startswith("#")
        for column in [*range(min(len(cells), 8)), *range(max(8, len(cells) - 2), len(cells))]
        if _is_stamp(cells[column])
    ]
    counts = Counter(column for _, column in stamped)
    column = min(counts, key=lambda column: (-counts[column], column), default=0)
    own = [index for index, at in stamped if at == column]
    if len(own) > 1:
        # A lone date above the header is a note.
        return len(own), next((a for a, b in zip(own, own[1:]) if b == a + 1), own[0]), column
    # Times can also be plain numbers, under a name that says so.
    for index, ((_, names), (_, cells)) in enumerate(zip(rows, rows[1:])):
        for column, (name, cell) in enumerate(zip(names, cells)):
            is_named = _TIME_NAME.search(name) or re.fullmatch(_PART_NAMES[0], name.lower())
            if len(names) > 1 and is_named and (looks_numeric(cell) or _is_stamp(cell)):
                return sum(len(row) == len(names) for _, row in rows[index + 1 :]), index + 1, column
    return 0, 0, 0


def _choose_sheet(file: InputFile, wanted: str | None, progress: Progress) -> Sheet:
    if file.kind == "text":
        return read_text(file.path, lambda rows: _anchor(rows)[0], progress)
    sheets = read_workbook(file.path, progress)
    names = [
        name
        for name, sheet in sheets.items()
        if (name.casefold() == wanted.casefold() if wanted else _anchor(sheet.rows[:SAMPLE_ROWS])[0])
    ]
    if len(names) > 1 or (wanted and not names):
        example = (names or list(sheets))[0]
        raise ChdError(
            f"{file.path.name} has the sheets {listing(sheets)}; choose one with SELECT, as sheet={example}."
        )
    return sheets[names[0]] if names else Sheet(file.path.name, [])


def _frame(sheet: Sheet, decimal: str, progress: Progress) -> tuple[Table, int]:
    count, first, column = _anchor(sheet.rows[:SAMPLE_ROWS])
    if not count:
        raise ChdError(
            f"{sheet.name} is not a NetCDF or GRIB file, nor a table with dates; give a column of times such as "
            "2020-01-31 13:00, with series beside it."
        )
    if not first:
        raise ChdError(f"{sheet.name} has no header; add a first line that names the columns.")

    def time_cell(cells: list[str]) -> str:
        return cells[column] if column < len(cells) else ""

    # Units or coordinates may stand between the header and the data.
    near = range(first - 1, max(first - 5, -1), -1)
    width = sum(map(bool, sheet.rows[first][1]))
    named = (
        i for i in near if _TIME_NAME.search(time_cell(sheet.rows[i][1])) and sum(map(bool, sheet.rows[i][1])) >= width
    )
    # A row of units may call the time "UTC", so a better name above it wins.
    top = min(named, key=lambda i: time_cell(sheet.rows[i][1]).strip("()[]").lower() == "utc", default=first - 1)
    while first - 1 > top and re.match(r"\d", time_cell(sheet.rows[first - 1][1])):
        first -= 1  # data with a faulty time, which must be reported
    header = list(sheet.rows[top][1])
    header[0] = header[0].lstrip("# ")
    if column < len(header):
        header[column] = header[column] or "time"

    rows = [row for row in sheet.rows[first:] if row[1] != sheet.rows[top][1] and not row[1][0].startswith("#")]
    rows = [row for row in rows if not all(map(is_missing, row[1]))]
    last = len(rows)
    while last > 1 and not (
        _is_stamp(text := time_cell(rows[last - 1][1])) or re.match(r"\d[\d.,:/-]*( \d.*)?$", text)
    ):
        last -= 1
    if last < len(rows):
        progress.info(f"In {sheet.name}, line {rows[last][0]} and any after it hold no time, and are passed over.")
    if sheet.separator and last > 2 and len(rows[last - 1][1]) < min(len(cells) for _, cells in rows[: last - 1]):
        raise ChdError(f"{sheet.name}, line {rows[last - 1][0]}, is cut short; download it again, or remove that line.")
    notes = [row for index, row in enumerate(sheet.rows[:first]) if index != top]
    return Table(sheet, header, rows[:last], decimal, notes), column


def _mostly(table: Table, position: int, test: Callable[[str], object]) -> bool:
    sample = table.column(position)[:20]
    return 2 * sum(bool(test(text)) for text in sample) > len(sample)


def _are_hours(texts: Sequence[str]) -> bool:
    return len(set(texts)) > 1 and all(re.fullmatch(r"[01]?\d|2[0-4]", text) for text in set(texts))


def read_timed_table(file: InputFile, sheet: str | None, reading: Reading, progress: Progress) -> TimedTable:
    table, anchor = _frame(_choose_sheet(file, sheet, progress), reading.decimal, progress)
    header = table.header
    positions = range(len(header))
    # Eight digits may be a date or a reading, so away from the anchor they need a name that says which.
    stamps = [
        at
        for at in positions
        if _mostly(table, at, _is_stamp)
        and (at == anchor or _TIME_NAME.search(header[at]) or not _mostly(table, at, looks_numeric))
    ]
    clocks = [at for at in positions if _mostly(table, at, CLOCK.fullmatch)]
    parts = [next((name for name in header if re.fullmatch(form, name.lower())), "") for form in _PART_NAMES]
    time_columns = {header[at] for at in (anchor, *stamps, *clocks)}
    if parts[0] and parts[1]:  # alone, HR may be Croatia
        time_columns |= set(filter(None, parts))

    def whole_numbers(name: str, default: int) -> list[int]:
        values = table.numbers(name) if name else np.full(len(table.lines), default)
        if wrong := np.flatnonzero(~(np.abs(values) < 1e9) | (values != np.round(values))).tolist():
            raise ChdError(f"{table.where(wrong[0])}: {name} is not a whole number; mend the line.")
        return values.astype(int).tolist()

    if stamps:
        chosen = min(
            stamps, key=lambda at: (not re.search(r"utc|gmt", header[at].lower()), "local" in header[at].lower())
        )
        if len(stamps) > 1:
            progress.info(f"The times of {table.name} are taken from {header[chosen]}.")
        texts = list(table.column(chosen))
        dates = [re.sub(r"[ T]00:00(:00)?$", "", text) for text in texts]
        if not any(":" in text for text in dates):
            if clocks:
                texts = [f"{date} {clock}" for date, clock in zip(dates, table.column(clocks[0]))]
            elif parts[3] and _are_hours(table.texts(parts[3])) and len(set(dates)) < len(dates):
                time_columns |= set(filter(None, parts[3:]))
                texts = [
                    f"{d} {h:02}:{m:02}"
                    for d, h, m in zip(dates, whole_numbers(parts[3], 0), whole_numbers(parts[4], 0))
                ]
    elif parts[0] and parts[1]:
        numbers = zip(*(whole_numbers(name, default) for name, default in zip(parts, (0, 1, 1, 0, 0))))
        texts = ["{:04}-{}-{} {}:{:02}".format(*row) for row in numbers]
    else:
        time_columns |= set(filter(_TIME_NAME.search, header))
        return TimedTable(table, _from_numbers(table, header[anchor], progress), time_columns)
    return TimedTable(table, parse_times(texts, reading.date_order, table.where, progress), time_columns)


def _from_numbers(table: Table, name: str, progress: Progress) -> Times:
    values = table.numbers(name)
    for kind, low, high, seconds in (
        ("spreadsheet day numbers", 10_000, 80_000, (values - _EXCEL_EPOCH_DAYS) * DAY),
        ("Unix seconds", 1e8, 5e9, values),
        ("Unix milliseconds", 1e11, 5e12, values / 1000),
    ):
        if ((values > low) & (values < high)).all():
            times = Times(np.round(seconds).astype(np.int64))
            progress.warn(f"In {table.name}, {name} is read as {kind}, so that it starts at {times.text(0)}.")
            return times
    raise ChdError(f"In {table.name}, {name} holds numbers and no dates; write times as 2020-01-31 13:00.")
