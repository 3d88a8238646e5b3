"""Tables without times: sites and power curves. Their data is told from their notes by its numbers."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from ...errors import ChdError
from ...progress import Progress
from ..inputs import recognise
from .numbers import looks_numeric
from .places_in_text import whole_degrees
from .sheet import SAMPLE_ROWS, Row, Sheet
from .station_names import coordinate_columns
from .table import Table
from .text import read_text
from .xlsx import read_workbook

#: A row of data has a latitude and a longitude, or a speed and a power.
_LEAST_NUMBERS = 2
#: The header is among this many rows before the data, which leaves room for a title and units.
_HEADER_SEARCH_ROWS = 3
#: What a header of the right width adds to a score. It is less than a row, so it only breaks ties.
_HEADER_BONUS = 0.5
#: How the first cell of a spreadsheet's summing row starts, in lower case.
_TOTAL_LABELS = ("total", "sum ")


def read_plain_table(path: Path, decimal: str, progress: Progress) -> Table:
    """The rows from the first to the last that holds two numbers. Without a header, they are "column 1" and so on."""
    sheet = _best_sheet(path, progress)
    sites = _table_of_sites(sheet, decimal)
    if sites:
        return sites
    data_indices = [index for index, row in enumerate(sheet.rows) if _holds_numbers(row)]
    if not data_indices:
        raise ChdError(f"{path.name} has no rows with two numbers; check that it is the right file.")
    first = data_indices[0]
    last = data_indices[-1]

    above = sheet.rows[:first][-_HEADER_SEARCH_ROWS:]
    if above:
        header_row = max(above, key=_likeness_to_header)
        header = header_row.cells
        notes = [row for row in above if row is not header_row]
    else:
        header = [f"column {position + 1}" for position in range(len(sheet.rows[first].cells))]
        notes = []
    rows = [row for row in sheet.rows[first : last + 1] if _is_data(row, header)]
    return Table.from_rows(sheet, header, rows, decimal, notes)


def _table_of_sites(sheet: Sheet, decimal: str) -> Table | None:
    """The rows under a header that names coordinates, from the first to the last that is meant to give a place.

    Rows with a faulty coordinate count: they must be reported.
    """
    for index, header in enumerate(sheet.rows[:SAMPLE_ROWS]):
        names = coordinate_columns(header.cells)
        if names is None or _holds_numbers(header) or header.is_comment:
            continue
        lat_position, lon_position = map(header.cells.index, names)
        below = [row for row in sheet.rows[index + 1 :] if _is_data(row, header.cells)]
        placing = [
            position
            for position, row in enumerate(below)
            if _holds_numbers(row) or _are_meant_as_place(row.cell(lat_position), row.cell(lon_position))
        ]
        if placing:
            notes = sheet.rows[:index] + below[: placing[0]]
            return Table.from_rows(sheet, header.cells, below[placing[0] : placing[-1] + 1], decimal, notes)
    return None


def _are_meant_as_place(*cells: str) -> bool:
    """Whether both cells are filled, and one is an angle or both hold digits."""
    has_angle = any(whole_degrees(cell) is not None for cell in cells)
    have_digits = all(any(map(str.isdecimal, cell)) for cell in cells)
    return all(cells) and (has_angle or have_digits)


def _best_sheet(path: Path, progress: Progress) -> Sheet:
    """The rows of a text file, or of the worksheet that is most like a table of numbers."""
    file = recognise(path)
    if not file.is_table:
        raise ChdError(f"{path.name} is not a table; give a CSV or xlsx file.")
    if file.kind == "text":
        return read_text(path, _score, progress)
    sheets = read_workbook(path, progress).values()
    return max(sheets, key=lambda sheet: _score(sheet.rows[:SAMPLE_ROWS]), default=Sheet(path.name, []))


def _score(rows: Sequence[Row]) -> float:
    """The most rows of one width that hold numbers, and a little more if a row that could be a header is as wide."""
    count_of_width = Counter(len(row.cells) for row in rows if _holds_numbers(row))
    header_widths = {len(row.cells) for row in rows if not _holds_numbers(row)}
    best = 0.0
    for width, count in count_of_width.items():
        bonus = _HEADER_BONUS if width in header_widths else 0.0
        best = max(best, count + bonus)
    return best


def _holds_numbers(row: Row) -> bool:
    numbers = [cell for cell in row.cells if looks_numeric(cell)]
    return len(numbers) >= _LEAST_NUMBERS and not row.is_comment


def _likeness_to_header(row: Row) -> tuple[int, bool]:
    """A header is fuller than a title or a row of units. Of equally full rows, it is the one without numbers."""
    has_numbers = any(looks_numeric(cell) for cell in row.cells)
    return row.filled_count, not has_numbers


def _is_data(row: Row, header: list[str]) -> bool:
    """False for comments, totals, and the header again where files were joined."""
    is_total = row.cells[0].lower().startswith(_TOTAL_LABELS)
    return row.cells != header and not row.is_comment and not is_total
