"""Telling the header and the data of a table of series from the notes around them.

A sheet may have all of these, and needs only the header and the data::

    Station Crosby, exported 2024-01-01      notes
    time,speed,gust                          the header
    UTC,kn,kn                                notes that describe the columns
    2020-01-01 00:00,12,19                   the data
    end data                                 a footer
"""

from __future__ import annotations

import re
from collections.abc import Sequence

from ...errors import ChdError
from ...progress import Progress
from ...series.units import is_unit
from .anchor import Anchor, count_before_footer, report_footer
from .column_names import TIME_NAME, YEAR_NAME, is_coordinate_name
from .numbers import is_missing, looks_numeric
from .sheet import Row, Sheet
from .table import Table

#: The header is among this many rows before the data, which leaves room for units, latitudes and longitudes.
_HEADER_SEARCH_ROWS = 4
#: As in "about 2020-01-01" or "ca. 12:30".
_PART_OF_A_DATE = re.compile(r"\d[-/.:]\d\d")


def table_around(anchor: Anchor, sheet: Sheet, decimal: str, progress: Progress) -> Table:
    """The table whose times stand at the anchor."""
    if anchor.first_row == 0:
        raise ChdError(f"{sheet.name} has no header; add a first line that names the columns.")
    header_index = _find_header(sheet.rows, anchor)
    header = sheet.rows[header_index]
    data_index = _find_data_start(sheet.rows, anchor, header_index)

    rows = [row for row in sheet.rows[data_index:] if _is_data(row, header)]
    count = count_before_footer([row.cell(anchor.column) for row in rows])
    if count < len(rows):
        report_footer(sheet.name, f"line {rows[count].line}", progress)
    rows = rows[:count]
    _require_whole_last_line(sheet, rows)

    below_header = sheet.rows[header_index + 1 : data_index]
    _report_numbers_without_time(sheet.name, below_header, anchor, progress)
    notes = sheet.rows[:header_index] + below_header
    table = Table.from_rows(sheet, _column_names(header, anchor), rows, decimal, notes)
    if anchor.column >= len(table.header) or not rows:
        raise ChdError(f"{table.name} has no header over its times; add a line that names every column.")
    return table


def _find_header(rows: Sequence[Row], anchor: Anchor) -> int:
    """The index of the nearest row above the data that names the times, or else that does not describe columns."""
    nearest_first = range(anchor.first_row)[::-1][:_HEADER_SEARCH_ROWS]
    naming_times = [index for index in nearest_first if _names_the_times(rows[index], rows, anchor)]
    for index in naming_times:
        # A row of units may call the time "UTC", so a better name above it wins.
        if rows[index].cell(anchor.column).strip("()[]").lower() != "utc":
            return index
    if naming_times:
        return naming_times[0]
    for index in nearest_first:
        if not _describes_columns(rows[index]):
            return index
    return anchor.first_row - 1


def _names_the_times(row: Row, rows: Sequence[Row], anchor: Anchor) -> bool:
    """Whether the row has a word such as "date" over the times, and is no title: it is as full as the data."""
    is_full = row.filled_count >= rows[anchor.first_row].filled_count
    name = row.cell(anchor.column)
    return is_full and bool(TIME_NAME.search(name) or YEAR_NAME.fullmatch(name.lower()))


def _describes_columns(row: Row) -> bool:
    """Whether the row holds coordinates or units, as "lat,56.2,53.5" and ",kn,kn" do."""
    label = row.cells[0]
    if is_coordinate_name(label, "lat") or is_coordinate_name(label, "lon"):
        return True
    entries = [cell for cell in row.cells[1:] if cell]
    if not entries:
        return False
    # Whole numbers are more likely the ids of stations, and so a header.
    are_measures = all(looks_numeric(cell) and not cell.isdecimal() for cell in entries)
    are_units = all(is_unit(cell.strip("()[]")) for cell in entries)
    return are_measures or are_units


def _find_data_start(rows: Sequence[Row], anchor: Anchor, header_index: int) -> int:
    """The index of the first row of data. Rows with a faulty time, such as 2020-01-0x, count: they must be reported."""
    start = anchor.first_row
    while start - 1 > header_index and _has_faulty_time(rows[start - 1], anchor):
        start -= 1
    return start


def _has_faulty_time(row: Row, anchor: Anchor) -> bool:
    """Whether the cell of the time starts with a digit, or has part of a date in it and numbers beside it."""
    text = row.cell(anchor.column)
    return text[:1].isdecimal() or (bool(_PART_OF_A_DATE.search(text)) and _holds_numbers(row, anchor))


def _holds_numbers(row: Row, anchor: Anchor) -> bool:
    """Whether it is no comment, and most of its filled cells beside the time are numbers."""
    entries = [cell for column, cell in enumerate(row.cells) if cell and column != anchor.column]
    return not row.is_comment and 2 * sum(map(looks_numeric, entries)) > len(entries)


def _report_numbers_without_time(name: str, rows: Sequence[Row], anchor: Anchor, progress: Progress) -> None:
    """Numbers between the header and the data may be heights or coordinates, or a first step that lost its time."""
    for row in rows:
        if not _holds_numbers(row, anchor):
            continue
        if is_missing(row.cell(anchor.column)):
            progress.warn(
                f"{name}, line {row.line}, has numbers but no time, and is left out; add its time if it is data."
            )
        else:
            progress.info(f"{name}, line {row.line} ({row.cell(anchor.column)}), is taken for a note and not for data.")


def _is_data(row: Row, header: Row) -> bool:
    """False for comments, rows without any value, and the header again where files were joined."""
    return row.cells != header.cells and not row.is_comment and not all(map(is_missing, row.cells))


def _require_whole_last_line(sheet: Sheet, rows: Sequence[Row]) -> None:
    """Refuse a text file whose last line has fewer cells than any other, as a broken download leaves it."""
    if not sheet.separator or len(rows) <= 2:
        return
    last = rows[-1]
    if len(last.cells) < min(len(row.cells) for row in rows[:-1]):
        raise ChdError(f"{sheet.name}, line {last.line}, is cut short; download it again, or remove that line.")


def _column_names(header: Row, anchor: Anchor) -> list[str]:
    """The header's cells, without a comment sign before them, and with a name for the times if they have none."""
    names = list(header.cells)
    names[0] = names[0].lstrip("# ")
    if anchor.column < len(names) and not names[anchor.column]:
        names[anchor.column] = "time"
    return names
