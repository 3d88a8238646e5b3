"""The cells of a text file or a worksheet, before anything is known about what they mean."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from ...progress import Progress
from ...series.limits import require_within

#: The rows that are looked at to tell a sheet's layout. The notes above a BADC-CSV header run to about 300.
SAMPLE_ROWS = 1000


class Row(NamedTuple):
    """A row that is not blank, with the line number that an editor or a spreadsheet shows for it."""

    line: int
    cells: list[str]

    @property
    def is_comment(self) -> bool:
        return self.cells[0].startswith("#")

    @property
    def filled_count(self) -> int:
        """How many cells are not empty."""
        return len(self.cells) - self.cells.count("")

    def cell(self, position: int) -> str:
        """The text at this position, which is empty past the row's end."""
        return self.cells[position] if position < len(self.cells) else ""


@dataclass(frozen=True)
class Sheet:
    """All rows of a text file or of one worksheet."""

    #: The file's name, for messages.
    name: str
    rows: list[Row]
    #: What separates the cells of a text file; empty for a worksheet.
    separator: str = ""


def collect_rows(file_name: str, rows: Iterable[Row], progress: Progress) -> list[Row]:
    """The rows as a list. A table that is too large is refused as soon as that shows."""
    collected = []
    cell_count = 0
    for row in rows:
        progress.check()
        cell_count += len(row.cells)
        require_within(file_name, len(row.cells), "columns")
        require_within(file_name, cell_count, "table cells")
        collected.append(row)
    return collected
