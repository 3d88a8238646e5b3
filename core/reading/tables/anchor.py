"""Finding a column of times among rows of cells. It is the anchor from which the header and the data are found."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ...progress import Progress
from .column_names import TIME_NAME, YEAR_NAME
from .interval_cells import is_time
from .numbers import looks_numeric
from .sheet import Row

#: Dates are looked for in this many columns at the start and the end of a row, since trying all is slow.
_LEADING_COLUMNS = 8
_TRAILING_COLUMNS = 2
#: A number, or a date that may be faulty: "1600000000", "2020-13-45 10:00"; but not "Total" or "30 rows".
_MEANT_AS_TIME = re.compile(r"\d[\d.,:/-]*( \d.*)?$")


@dataclass(frozen=True)
class Anchor:
    """Where the times stand among some rows."""

    #: The position of the column.
    column: int
    #: The index of the first row of data.
    first_row: int
    #: How many of the rows look like data.
    row_count: int


def find_anchor(rows: Sequence[Row]) -> Anchor | None:
    """The column with most dates; failing that, numbers under a name such as "timestamp" or "year"."""
    dated = _anchor_by_dates(rows)
    if dated is None:
        return _anchor_by_name(rows, 0)
    if dated.row_count > len(rows) / 2:
        return dated
    # So few dates may be notes, such as the first and the last day, above columns of years and months.
    named = _anchor_by_name(rows, dated.first_row + dated.row_count)
    return named if named and named.row_count > dated.row_count else dated


def count_timed_rows(rows: Sequence[Row]) -> int:
    """How many rows look like data with a time. The right separator, or the right worksheet, has the most."""
    anchor = find_anchor(rows)
    return anchor.row_count if anchor else 0


def count_before_footer(time_cells: Sequence[str]) -> int:
    """How many rows come before any last ones that hold no time, such as "Total" or "end data". At least one does."""
    count = len(time_cells)
    while count > 1 and not _is_meant_as_time(time_cells[count - 1]):
        count -= 1
    return count


def report_footer(table_name: str, first_row_label: str, progress: Progress) -> None:
    progress.info(f"In {table_name}, {first_row_label} and any after it hold no time, and are passed over.")


def _is_meant_as_time(text: str) -> bool:
    return is_time(text) or bool(_MEANT_AS_TIME.match(text))


def _anchor_by_dates(rows: Sequence[Row]) -> Anchor | None:
    dated_rows: dict[int, list[int]] = {}
    for index, row in enumerate(rows):
        for column in _date_positions(row):
            dated_rows.setdefault(column, []).append(index)
    if not dated_rows:
        return None
    # Of columns with equally many dates, max takes the leftmost.
    column = max(sorted(dated_rows), key=lambda position: len(dated_rows[position]))
    indices = dated_rows[column]
    if len(indices) < 2:
        return None
    return Anchor(column=column, first_row=_start_of_first_run(indices), row_count=len(indices))


def _date_positions(row: Row) -> list[int]:
    """Where a row that could be data holds a date."""
    if len(row.cells) < 2 or row.is_comment:
        return []
    positions = range(len(row.cells))
    outer = {*positions[:_LEADING_COLUMNS], *positions[-_TRAILING_COLUMNS:]}
    return [position for position in outer if is_time(row.cells[position])]


def _start_of_first_run(indices: list[int]) -> int:
    """The first index that the next one follows directly. A lone date, as in "Exported,2024-01-01", is a note."""
    for index, following in zip(indices, indices[1:]):
        if following == index + 1:
            return index
    return indices[0]


def _anchor_by_name(rows: Sequence[Row], start: int) -> Anchor | None:
    """From this row on, the first name for times that has two values under it. A name over one value may be a note."""
    over_one_value = None
    for first_row in range(start + 1, len(rows)):
        names = rows[first_row - 1].cells
        column = _named_time_column(names, rows[first_row])
        if column is None and first_row > start + 1 and not any(map(looks_numeric, names)):
            names = rows[first_row - 2].cells  # above a row of units
            column = _named_time_column(names, rows[first_row])
        if column is None:
            continue
        full_rows = [row for row in rows[first_row:] if _has_shape_of(row, names)]
        if not full_rows:
            continue
        anchor = Anchor(column, first_row, len(full_rows))
        if all(_could_be_time(row.cell(column)) for row in rows[first_row : first_row + 2]):
            return anchor
        over_one_value = over_one_value or anchor
    return over_one_value


def _named_time_column(names: Sequence[str], below: Row) -> int | None:
    if len(names) < 2:
        return None
    for column, (name, cell) in enumerate(zip(names, below.cells)):
        is_named_as_time = TIME_NAME.search(name) or YEAR_NAME.fullmatch(name.lower())
        if is_named_as_time and _could_be_time(cell):
            return column
    return None


def _could_be_time(cell: str) -> bool:
    return looks_numeric(cell) or is_time(cell)


def _has_shape_of(row: Row, names: Sequence[str]) -> bool:
    """Whether the row has a cell for each name. Empty names at the end, which pad a header, need none."""
    return len(row.cells) <= len(names) and not any(names[len(row.cells) :])
