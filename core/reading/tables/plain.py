"""Tables without times: sites and power curves."""

from __future__ import annotations

from collections import Counter
from pathlib import Path

from ...errors import ChdError
from ...progress import Progress
from ..inputs import recognise
from .numbers import looks_numeric
from .sheet import SAMPLE_ROWS, Row
from .table import Table
from .text import read_text
from .xlsx import read_workbook


def _holds_numbers(cells: list[str]) -> bool:
    return sum(map(looks_numeric, cells)) >= 2 and not cells[0].startswith("#")


def _score(rows: list[Row]) -> float:
    """How many rows of one width hold at least two numbers, and a little more if a header has that width."""
    widths = Counter(len(cells) for _, cells in rows if _holds_numbers(cells))
    headers = {len(cells) for _, cells in rows if not _holds_numbers(cells)}
    return max((count + 0.5 * (width in headers) for width, count in widths.items()), default=0.0)


def read_plain_table(path: Path, decimal: str, progress: Progress) -> Table:
    file = recognise(path)
    if not file.is_table:
        raise ChdError(f"{path.name} is not a table; give a CSV or xlsx file.")
    sheets = (
        list(read_workbook(path, progress).values()) if file.kind == "xlsx" else [read_text(path, _score, progress)]
    )
    sheet = max(sheets, key=lambda one: _score(one.rows[:SAMPLE_ROWS]), default=None)
    numeric = [index for index, (_, cells) in enumerate(sheet.rows if sheet else ()) if _holds_numbers(cells)]
    if sheet is None or not numeric:
        raise ChdError(f"{path.name} has no rows with two numbers; check that it is the right file.")
    first, width = numeric[0], len(sheet.rows[numeric[0]][1])
    above = sheet.rows[max(0, first - 3) : first]
    # The fullest of the rows just above is the header, and the others are titles or units.
    top = max(above, key=lambda row: (sum(map(bool, row[1])), not any(map(looks_numeric, row[1]))), default=None)
    header = top[1] if top else [f"column {number + 1}" for number in range(width)]
    rows = [row for row in sheet.rows[first : numeric[-1] + 1] if row[1] != header and not row[1][0].startswith("#")]
    rows = [row for row in rows if not row[1][0].lower().startswith(("total", "sum "))]
    return Table.from_rows(sheet, header, rows, decimal, [row for row in above if row is not top])
