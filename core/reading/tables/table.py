"""Named columns, which can be had as text or as numbers."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence
from functools import cached_property
from typing import Callable

import numpy as np

from ...errors import ChdError
from .column_names import plain_name
from .notes import Fact, facts_in
from .number_cells import NumberCells
from .numbers import NotANumber, find_decimal_mark, is_missing, looks_numeric, parse_numbers
from .sheet import Row, Sheet
from .stated_units import stated_units

#: The units at the end of a column's name: the " (m/s)" of "Speed (m/s)".
_UNITS_IN_NAME = re.compile(r"\s*[(\[].*")
#: The units at the end of a cell: the " kn" of "12 kn", or the "m/s" of "4m/s".
_UNITS_IN_CELL = re.compile(r"(?<=\d)( \D{1,6}| ?m/s)$")
#: A column is judged by this many of its first values, so that a stray word does not decide.
_NUMERIC_SAMPLE_CELLS = 40


class Table:
    """Columns of equal length under a header. Rows are counted from 0, at the first row of data.

    Parameters
    ----------
    name : str
        What messages call the table.
    header : sequence of str
        A name for each column. Names may be empty, or occur twice.
    columns : sequence of sequences of str
        The cells of each column.
    row_label : callable
        Gives the words by which the user finds a row, such as "line 12".
    decimal : {"auto", "point", "comma"}
        The decimal mark of numbers that are given as text.
    notes : sequence of Row
        The rows before the data, other than the header. They may state units or a place.
    separator : str
        What separated the cells, if they come from a text file.
    """

    def __init__(
        self,
        name: str,
        header: Sequence[str],
        columns: Sequence[Sequence[str]],
        row_label: Callable[[int], str],
        decimal: str,
        notes: Sequence[Row] = (),
        separator: str = "",
    ) -> None:
        self.name = name
        self.header = list(header)
        self.notes = notes
        self.separator = separator
        self._columns = list(columns)
        self._original_label = row_label
        self._decimal = decimal
        #: Which of the rows that were given are still here; see ``keep``.
        self._original_rows = np.arange(len(columns[0]) if columns else 0)
        self._positions: dict[str, list[int]] = {}
        for position, column_name in enumerate(self.header):
            self._positions.setdefault(column_name, []).append(position)

    @classmethod
    def from_rows(
        cls, sheet: Sheet, header: Sequence[str], rows: Sequence[Row], decimal: str, notes: Sequence[Row]
    ) -> Table:
        """The table that these rows of a sheet make. Short rows are filled up with empty cells."""
        names = [plain_name(name) for name in header]
        while names and not names[-1]:
            names.pop()
        for row in rows:
            if not all(map(is_missing, row.cells[len(names) :])):
                raise ChdError(
                    f"{sheet.name}, line {row.line}, has more cells than the header has names; name every column, "
                    "and quote numbers that hold the separator."
                )
        columns = list(itertools.zip_longest(*(row.cells for row in rows), fillvalue=""))
        while len(columns) < len(names):
            columns.append(("",) * len(rows))
        lines = [row.line for row in rows]
        return cls(sheet.name, names, columns, lambda row: f"line {lines[row]}", decimal, notes, sheet.separator)

    @property
    def row_count(self) -> int:
        return self._original_rows.size

    @cached_property
    def facts(self) -> list[Fact]:
        """The named values in the notes."""
        return facts_in(self.notes, self.separator)

    def row_label(self, row: int) -> str:
        """The words by which the user finds this row in the input, as "line 12"."""
        return self._original_label(int(self._original_rows[row]))

    def where(self, row: int) -> str:
        """The row's place for a message, as "wind.csv, line 12"."""
        return f"{self.name}, {self.row_label(row)}"

    def keep(self, rows: np.ndarray) -> None:
        """Drop all rows but these. Messages still name each row as the input does."""
        self._original_rows = self._original_rows[rows]
        self._columns = [_cells_at(column, rows) for column in self._columns]

    def rearranged(self, header: Sequence[str], columns: Sequence[Sequence[str]], rows: Sequence[int]) -> Table:
        """Other columns under the same notes. ``rows`` gives the row here that each new row comes from."""
        return Table(
            self.name, header, columns, lambda row: self.row_label(rows[row]), self._decimal, self.notes, self.separator
        )

    def find(self, name: str) -> str | None:
        """The one column that has this name: exactly, or else in any letter case, or else without its units."""
        if name in self._positions:
            return name
        for spelling in (str.casefold, _without_units):
            matches = [known for known in self._positions if known and spelling(known) == name.casefold()]
            if len(matches) == 1:
                return matches[0]
        return None

    def position(self, name: str) -> int:
        """Where the first column of this name stands in the header."""
        return self._positions[name][0]

    def column(self, position: int) -> Sequence[str]:
        return self._columns[position]

    def texts(self, name: str) -> Sequence[str]:
        """The cells of the column with this name. Columns may share a name only if they are copies."""
        first, *others = (self._columns[position] for position in self._positions[name])
        if any(list(other) != list(first) for other in others):
            raise ChdError(f"{self.name} has several columns called {name}; give each its own name.")
        return first

    def numbers(self, name: str) -> np.ndarray:
        """The column as float64, with NaN for what is missing."""
        cells = self.texts(name)
        if isinstance(cells, NumberCells):
            return self._finite_numbers(name, cells)
        mark = self._decimal_mark
        try:
            return parse_numbers(cells, mark)
        except NotANumber as fault:
            raise ChdError(
                f"{self.where(fault.row)}: '{cells[fault.row]}' in {name} is not a number with a decimal {mark}; "
                "correct or empty the cell, or set `DECIMAL` to the mark that the table uses."
            ) from None

    def numeric_columns(self) -> list[str]:
        """The names of the columns that are empty or mostly numbers."""
        return [name for name in self._positions if name and _is_numeric(self.column(self.position(name)))]

    def units(self, name: str) -> str:
        """The units of wind speed or sunlight that the table states for this column; empty if it states none."""
        return stated_units(name, self.position(name), self.notes)

    def _finite_numbers(self, name: str, cells: NumberCells) -> np.ndarray:
        values = cells.as_floats()
        infinite_rows = np.flatnonzero(np.isinf(values))
        if infinite_rows.size:
            row = int(infinite_rows[0])
            raise ChdError(f"{self.where(row)}: '{cells[row]}' in {name} is not a number; correct it, or make it NaN.")
        return values

    @cached_property
    def _decimal_mark(self) -> str:
        """The one mark of the whole table: "point" or "comma"."""
        if self._decimal != "auto":
            return self._decimal
        columns = [self.column(self.position(name)) for name in self.numeric_columns()]
        text_columns = [column for column in columns if not isinstance(column, NumberCells)]
        evidence = find_decimal_mark(itertools.chain.from_iterable(text_columns))
        doubtful = evidence.doubtful_number
        # 1.234 is taken at its face, except among semicolons, which suggest a country that writes decimal commas.
        if "," in doubtful or (doubtful and self.separator == ";"):
            raise ChdError(
                f"In {self.name}, '{doubtful}' could have a decimal or a thousands mark; "
                "set `DECIMAL=point` or `DECIMAL=comma`."
            )
        return evidence.mark or "point"


def _cells_at(column: Sequence[str], rows: np.ndarray) -> Sequence[str]:
    if isinstance(column, NumberCells):
        return column[rows]
    return [column[row] for row in rows.tolist()]


def _without_units(name: str) -> str:
    return _UNITS_IN_NAME.sub("", name).casefold()


def _is_numeric(column: Sequence[str]) -> bool:
    """Whether at least half of the first values are numbers.

    "4 m/s" counts as one, so that such a column is refused with a message and not silently passed over.
    """
    if isinstance(column, NumberCells):
        return True
    present = (text for text in column if not is_missing(text))
    sample = list(itertools.islice(present, _NUMERIC_SAMPLE_CELLS))
    numbers = [text for text in sample if looks_numeric(_UNITS_IN_CELL.sub("", text))]
    return len(numbers) >= len(sample) / 2
