"""Reading one file as a table whose rows have times."""

from __future__ import annotations

from ...errors import ChdError
from ...progress import Progress
from ...wording import listing
from ..inputs import InputFile
from ..options import Reading
from .anchor import count_timed_rows, find_anchor
from .header import table_around
from .sheet import SAMPLE_ROWS, Sheet
from .text import read_text
from .time_columns import TimedTable, with_times
from .xlsx import read_workbook


def read_timed_table(file: InputFile, sheet_name: str | None, reading: Reading, progress: Progress) -> TimedTable:
    """Read a text file, or a workbook's sheet of this name. Without a name, the only sheet that has times is read."""
    if file.kind == "text":
        sheet = read_text(file.path, count_timed_rows, progress)
    else:
        sheet = _choose_sheet(file.path.name, read_workbook(file.path, progress), sheet_name)
    anchor = find_anchor(sheet.rows[:SAMPLE_ROWS])
    if anchor is None:
        raise ChdError(
            f"{sheet.name} is not a NetCDF or GRIB file, nor a table with dates; give a column of times such as "
            "2020-01-31 13:00, with series beside it."
        )
    table = table_around(anchor, sheet, reading.decimal, progress)
    return with_times(table, anchor.column, reading, progress)


def _choose_sheet(file_name: str, sheets: dict[str, Sheet], wanted: str | None) -> Sheet:
    """The wanted sheet, or else the only one with times. If none has times, an empty sheet."""
    if wanted and sheets:
        fitting = [name for name in sheets if name.casefold() == wanted.casefold()]
    else:
        fitting = [name for name, sheet in sheets.items() if count_timed_rows(sheet.rows[:SAMPLE_ROWS])]
        if not fitting:
            return Sheet(file_name, [])
    if len(fitting) != 1:
        example = (fitting or list(sheets))[0]
        raise ChdError(f"{file_name} has the sheets {listing(sheets)}; choose one, as `SELECT=sheet={example}`.")
    return sheets[fitting[0]]
