"""A pandas DataFrame or Series as a table, which then means what the same table means as a CSV file.

The levels of the index become the first columns. Columns of numbers stay numbers, and all others become text.
Some builds of QGIS lack pandas, so it is imported only once a DataFrame is at hand.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ...errors import ChdError
from ...progress import Progress
from ...series.limits import require_within
from ..options import Reading
from .anchor import count_before_footer, find_anchor, report_footer
from .column_names import plain_name
from .number_cells import NumberCells
from .numbers import is_missing, with_certain_point
from .sheet import Row
from .table import Table
from .time_columns import TimedTable, with_times

if TYPE_CHECKING:
    import pandas as pd

#: The rows that are looked at to find times that are given as text or numbers. A frame has no notes to get past.
_SAMPLE_ROWS = 50


def is_frame(data: object) -> bool:
    """Whether this is a DataFrame or a Series. There can be none unless the caller has imported pandas."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(data, (pandas.DataFrame, pandas.Series))


def read_frame(data: pd.DataFrame | pd.Series, reading: Reading, progress: Progress) -> TimedTable:
    """The frame as a table with times. The frame itself is only read."""
    if data.ndim == 1:
        name = "the Series"
        frame = data.to_frame("values") if data.name is None else data.to_frame()
    else:
        name = "the DataFrame"
        frame = data
    if frame.empty:
        raise ChdError(f"There are no values in {name}; give at least one row and one column.")
    require_within(name, frame.shape[1], "columns")
    require_within(name, frame.size, "table cells")

    levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
    pandas_columns = levels + [column for _, column in frame.items()]
    header = [_name_text(level.name) for level in levels] + _column_names(frame.columns)
    columns = []
    for column in pandas_columns:
        progress.check()
        columns.append(_cells_of(column))

    time_position = _find_times(name, header, pandas_columns, columns)
    header[time_position] = header[time_position] or "time"
    _name_station_level(header, len(levels), pandas_columns[time_position])
    row_label = partial(_row_label, frame.index)
    table = Table(name, header, columns, row_label, reading.decimal)
    _drop_rows_that_are_no_data(table, time_position, len(levels), progress)
    return with_times(table, time_position, reading, progress)


def _name_text(name: object) -> str:
    return "" if name is None else plain_name(str(name))


def _column_names(labels: pd.Index) -> list[str]:
    """One name for each column. Of several levels, those that vary are joined: ("speed", "A") may become "A"."""
    levels = [labels.get_level_values(level) for level in range(labels.nlevels)]
    telling = [level for level in levels if level.nunique() > 1] or levels[-1:]
    return [plain_name(" ".join(map(str, parts))) for parts in zip(*telling)]


def _cells_of(column: pd.Series | pd.Index) -> Sequence[str]:
    """The cells of a column or an index level. Whatever pandas counts as missing is an empty cell."""
    import pandas as pd

    if column.dtype.kind in "iuf":
        return NumberCells(_numpy_numbers(column), np.asarray(column.isna()))
    # Given a column of objects, pandas would guess a type for them, and warn that it will stop doing so.
    cells = column.to_numpy() if column.dtype == object else column
    try:
        which, distinct = pd.factorize(cells)
    except TypeError:  # cells that cannot be hashed, such as lists
        which, distinct = pd.factorize(column.map(str))
    texts = [_cell_text(value) for value in distinct]
    texts.append("")  # where ``which`` is -1, for a missing value
    return np.array(texts, dtype=object)[which].tolist()


def _numpy_numbers(column: pd.Series | pd.Index) -> np.ndarray:
    """The column's numbers, with any value where one is missing."""
    if isinstance(column.dtype, np.dtype):
        return column.to_numpy()
    # pandas' own types, such as Int64, become numpy's once their gaps are filled.
    numpy_type = getattr(column.dtype, "numpy_dtype", float)
    return column.fillna(0).to_numpy(dtype=numpy_type)


def _cell_text(value: object) -> str:
    """The value as a CSV file would hold it. A period stands for its start, and a time with a zone is put in UTC."""
    import pandas as pd

    if isinstance(value, pd.Period):
        return str(value.start_time)
    if isinstance(value, pd.Timestamp) and value.tzinfo is not None:
        return str(value.tz_convert("UTC"))
    if isinstance(value, (float, np.floating)):
        return with_certain_point(repr(float(value)))
    return str(value).strip()


def _find_times(
    name: str, header: list[str], pandas_columns: Sequence[pd.Series | pd.Index], columns: Sequence[Sequence[str]]
) -> int:
    """The position of the first column with a type for times; or else of the one that a CSV file's rules find."""
    import pandas as pd

    for position, column in enumerate(pandas_columns):
        if column.dtype.kind == "M" or isinstance(column.dtype, pd.PeriodDtype):
            return position
    rows = [Row(0, header)]
    for row in range(min(len(columns[0]), _SAMPLE_ROWS)):
        rows.append(Row(row, [cells[row] for cells in columns]))
    anchor = find_anchor(rows)
    if anchor is None:
        raise ChdError(
            f"There are no times in {name}; give it a DatetimeIndex or a column of times, with a row for each time."
        )
    return anchor.column


def _name_station_level(header: list[str], level_count: int, times: pd.Series | pd.Index) -> None:
    """Where times repeat, call a MultiIndex's first unnamed level "station", as in ``pd.concat({"A": a, "B": b})``.

    Other levels without a name, such as row numbers, are ignored, as columns without one are.
    """
    has_unnamed_level = level_count > 1 and "" in header[:level_count]
    if has_unnamed_level and "station" not in header and not times.is_unique:
        header[header.index("")] = "station"


def _row_label(index: pd.Index, row: int) -> str:
    """The row's label, and its position where that is something else: "row 3", or "row 2020-01-04 (iloc[3])"."""
    parts = index[row] if index.nlevels > 1 else [index[row]]
    label = ", ".join(map(str, parts))
    if label == str(row):
        return f"row {row}"
    return f"row {label} (iloc[{row}])"


def _drop_rows_that_are_no_data(table: Table, time_position: int, level_count: int, progress: Progress) -> None:
    """Drop what is dropped from a file: rows with neither a time nor a value, and last rows without a time."""
    time_cells = table.column(time_position)
    value_columns = [table.column(position) for position in range(level_count, len(table.header))]
    is_kept = np.ones(table.row_count, dtype=bool)
    for row, text in enumerate(time_cells):
        if not text:
            is_kept[row] = not all(is_missing(cells[row]) for cells in value_columns)
    if not is_kept.any():
        raise ChdError(f"There are no times or values in {table.name}; fill them in.")
    if not is_kept.all():
        table.keep(np.flatnonzero(is_kept))

    count = count_before_footer(table.column(time_position))
    if count < table.row_count:
        report_footer(table.name, table.row_label(count), progress)
        table.keep(np.arange(count))
