"""A header with its rows: columns by name, as text or as numbers."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ...errors import ChdError
from ...series.units import is_irradiance, joules_per_square_metre, metres_per_second
from .numbers import decimal_marks, is_missing, looks_numeric, parse_numbers
from .text import Row, Sheet

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_PLACE_NAMES = {
    "lat": r"(cell_|site_|station_)?(lat|latitude|breite|geobreite)([ _]*[(\[]?(deg|°|dd|n\b).*)?",
    "lon": r"(cell_|site_|station_)?(lon|long|lng|longitude|laenge|länge|geolaenge)([ _]*[(\[]?(deg|°|dd|e\b).*)?",
}


def is_place_name(name: str, axis: str) -> bool:
    return bool(re.fullmatch(_PLACE_NAMES[axis], name.lower()))


def plain_name(name: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from taking it for a formula, and on one line."""
    return " ".join((name[1:] if name.startswith("'") and name[1:].startswith(FORMULA_STARTS) else name).split())


class Table:
    def __init__(
        self, sheet: Sheet, header: list[str], rows: Sequence[Row], decimal: str, notes: Sequence[Row] = ()
    ) -> None:
        """``notes`` are the rows that are neither header nor data, above or just below the header."""
        self.name, self.notes, self.separator, self._decimal = (
            sheet.name,
            [cells for _, cells in notes],
            sheet.separator,
            decimal,
        )
        self.header = [plain_name(name) for name in header]
        while self.header and not self.header[-1]:
            self.header.pop()
        for line, cells in rows:
            if not all(map(is_missing, cells[len(self.header) :])):
                raise ChdError(
                    f"{self.name}, line {line}, has more cells than the header has names; name every column, and "
                    "quote numbers that hold the separator."
                )
        self.lines = [line for line, _ in rows]
        self._columns = list(itertools.zip_longest(*(cells for _, cells in rows), fillvalue=""))
        self._columns += [("",) * len(rows)] * (len(self.header) - len(self._columns))
        self._positions: dict[str, list[int]] = {}
        for position, name in enumerate(self.header):
            self._positions.setdefault(name, []).append(position)

    def where(self, row: int) -> str:
        return f"{self.name}, line {self.lines[row]}"

    def keep(self, rows: Sequence[int]) -> None:
        self.lines = [self.lines[row] for row in rows]
        self._columns = [tuple(column[row] for row in rows) for column in self._columns]

    def find(self, name: str) -> str | None:
        """The column of this name, in any letter case, with or without its units."""
        if name in self._positions:
            return name
        for spelling in (str.casefold, lambda known: re.sub(r"\s*[(\[].*", "", known).casefold()):
            matches = [known for known in self._positions if known and spelling(known) == name.casefold()]
            if len(matches) == 1:
                return matches[0]
        return None

    def place_column(self, axis: str) -> str | None:
        return next((name for name in self.header if is_place_name(name, axis)), None)

    def column(self, position: int) -> Sequence[str]:
        return self._columns[position]

    def texts(self, name: str) -> Sequence[str]:
        first, *others = (self._columns[position] for position in self._positions[name])
        if any(other != first for other in others):
            raise ChdError(f"{self.name} has several columns called {name}; give each its own name.")
        return first

    def numeric_columns(self) -> list[str]:
        """Those that are empty or mostly numbers. A stray word or unit is an error later, not a reason to drop one."""

        def is_numeric(column: Sequence[str]) -> bool:
            sample = list(itertools.islice((text for text in column if not is_missing(text)), 40))
            return 2 * sum(looks_numeric(re.sub(r"(?<=\d)( \D{1,6}| ?m/s)$", "", text)) for text in sample) >= len(
                sample
            )

        return [name for name, (at, *_) in self._positions.items() if name and is_numeric(self._columns[at])]

    @cached_property
    def _mark(self) -> str:
        if self._decimal != "auto":
            return self._decimal
        columns = (self._columns[self._positions[name][0]] for name in self.numeric_columns())
        mark, doubtful = decimal_marks(itertools.chain.from_iterable(columns))
        if "," in doubtful or (doubtful and self.separator == ";"):
            raise ChdError(f"In {self.name}, '{doubtful}' could have a decimal or a thousands mark; set `DECIMAL`.")
        return mark or "point"

    def numbers(self, name: str) -> np.ndarray:
        texts, mark = self.texts(name), self._mark
        try:
            return parse_numbers(texts, mark)
        except ValueError as error:
            row = error.args[0]
            raise ChdError(
                f"{self.where(row)}: '{texts[row]}' in {name} is not a number with a decimal {mark}; "
                "mend or empty the cell, or set `DECIMAL`."
            ) from None

    def units(self, name: str) -> str:
        """From the name, from a row of units under the header, or from a BADC-CSV long_name line."""
        position = self._positions[name][0]
        said = [*re.findall(r"[(\[]([^)\]]+)", name), re.split(r"[_ ]", name)[-1]]
        said += [cells[3] for cells in self.notes if cells[:2] == ["long_name", name] and len(cells) > 3]
        said += [cells[position].strip("()[]") for cells in self.notes[-2:] if position < len(cells)]
        kinds = (metres_per_second, is_irradiance, joules_per_square_metre)
        return next((units for units in said if units != name and any(kind(units) for kind in kinds)), "")
