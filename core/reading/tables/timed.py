"""Finding the header, the data rows and the times of a table of series."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass

from ...errors import ChdError
from ...progress import Progress
from ...series.times import Times
from ...series.units import is_unit
from ...wording import listing
from ..inputs import InputFile
from ..options import Reading
from .dates import is_stamp
from .numbers import is_missing, looks_numeric
from .table import Table, is_place_name
from .text import SAMPLE_ROWS, Row, Sheet, read_text
from .time_columns import TIME_NAME, YEAR_NAME, read_times
from .xlsx import read_workbook


@dataclass(frozen=True)
class TimedTable:
    table: Table
    times: Times
    #: Columns that hold times or parts of them.
    time_columns: set[str]


def _anchor(rows: list[Row]) -> tuple[int, int, int]:
    """How many rows look like data, the first of them, and the column that shows it."""
    stamped = [
        (index, column)
        for index, (_, cells) in enumerate(rows)
        if len(cells) > 1 and not cells[0].startswith("#")
        for column in [*range(min(len(cells), 8)), *range(max(8, len(cells) - 2), len(cells))]
        if is_stamp(cells[column])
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
            is_named = TIME_NAME.search(name) or re.fullmatch(YEAR_NAME, name.lower())
            if len(names) > 1 and is_named and (looks_numeric(cell) or is_stamp(cell)):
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
            f"{file.path.name} has the sheets {listing(sheets)}; choose one with `SELECT`, as sheet={example}."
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

    near = range(first - 1, max(first - 5, -1), -1)
    width = sum(map(bool, sheet.rows[first][1]))
    named = (
        i for i in near if TIME_NAME.search(time_cell(sheet.rows[i][1])) and sum(map(bool, sheet.rows[i][1])) >= width
    )
    # A row of units may call the time "UTC", so a better name above it wins.
    plain = next((i for i in near if not _describes_columns(sheet.rows[i][1])), first - 1)
    top = min(named, key=lambda i: time_cell(sheet.rows[i][1]).strip("()[]").lower() == "utc", default=plain)
    while first - 1 > top and re.match(r"\d", time_cell(sheet.rows[first - 1][1])):
        first -= 1  # data with a faulty time, which must be reported
    header = list(sheet.rows[top][1])
    header[0] = header[0].lstrip("# ")
    if column < len(header):
        header[column] = header[column] or "time"

    rows = [row for row in sheet.rows[first:] if row[1] != sheet.rows[top][1] and not row[1][0].startswith("#")]
    rows = [row for row in rows if not all(map(is_missing, row[1]))]
    last = len(rows)
    while last > 1 and not (is_stamp(text := time_cell(rows[last - 1][1])) or re.match(r"\d[\d.,:/-]*( \d.*)?$", text)):
        last -= 1
    if last < len(rows):
        progress.info(f"In {sheet.name}, line {rows[last][0]} and any after it hold no time, and are passed over.")
    if sheet.separator and last > 2 and len(rows[last - 1][1]) < min(len(cells) for _, cells in rows[: last - 1]):
        raise ChdError(f"{sheet.name}, line {rows[last - 1][0]}, is cut short; download it again, or remove that line.")
    notes = [row for index, row in enumerate(sheet.rows[:first]) if index != top]
    return Table(sheet, header, rows[:last], decimal, notes), column


def _describes_columns(cells: list[str]) -> bool:
    """A row of coordinates or units, which may stand between the header and the data."""
    rest = [cell for cell in cells[1:] if cell]
    is_numbers = bool(rest) and all(looks_numeric(cell) and not cell.isdecimal() for cell in rest)
    is_units = bool(rest) and all(is_unit(cell.strip("()[]")) for cell in rest)
    return is_numbers or is_units or any(is_place_name(cells[0], axis) for axis in ("lat", "lon"))


def read_timed_table(file: InputFile, sheet: str | None, reading: Reading, progress: Progress) -> TimedTable:
    table, anchor = _frame(_choose_sheet(file, sheet, progress), reading.decimal, progress)
    if anchor >= len(table.header) or not table.lines:
        raise ChdError(f"{table.name} has no header over its times; add a line that names every column.")
    return TimedTable(table, *read_times(table, anchor, reading.date_order, progress))
