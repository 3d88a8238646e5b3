"""A column's numbers as the table means them: with its units, without its fill values, or as angles."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...errors import ChdError
from ...series.units import is_unit, same_units
from .fill_values import FillValues, noted_fill_values
from .noted_factors import unclear_factor, with_noted_factor
from .notes import note_text
from .number_cells import NumberCells
from .numbers import is_missing
from .places_in_text import whole_degrees
from .stated_units import described_units, descriptions_of, units_of_all_speeds
from .table import Table

#: A number and then words, which may be its units: "12 kt", "4.5m/s".
_NUMBER_AND_WORDS = re.compile(r"(?P<number>[-+\u2212]?[\d.,]*\d)\s*(?P<units>[^\W\d].{0,20})")
#: The words by which a column's name or description tells what its values are, by CF's name for that.
_STATISTIC_WORDS = {
    "mean": re.compile(r"(?<![a-z])(mean|averaged?|avg)(?![a-z])|gemiddeld|mittel|moyen", re.IGNORECASE),
    "sum": re.compile(r"(?<![a-z])(sum|summed|integrated)(?![a-z])|summe", re.IGNORECASE),
    "point": re.compile(r"instantaneous|(?<![a-z])instant(?![a-z])|momentan", re.IGNORECASE),
    "maximum": re.compile(r"(?<![a-z])max(imum)?(?![a-z])", re.IGNORECASE),
    "minimum": re.compile(r"minimum", re.IGNORECASE),
}
#: The key of a fact that gives a factor without saying for which column.
_SCALE_KEYS = ("scale factor", "scaling factor")
#: A column is judged by this many of its first values.
_SAMPLE_CELLS = 40


@dataclass(frozen=True)
class ColumnValues:
    #: [row], with NaN for what is missing.
    numbers: np.ndarray
    #: Empty if the table states none.
    units: str
    #: How many cells held a number that the notes declare to mean "missing".
    fill_count: int
    #: The table's words about a factor that may multiply or divide; empty if it has none.
    unclear_factor: str


class ColumnReader:
    """Reads a table's columns of values. ``decimal`` is the option of that name."""

    def __init__(self, table: Table, decimal: str) -> None:
        self._table = table
        self._decimal = decimal
        self._note_lines = [note_text(note, table.separator) for note in table.notes]
        self._fills = noted_fill_values(self._note_lines, table.header, table.separator)
        self._speed_units = units_of_all_speeds(self._note_lines, table.header)
        self._scale_notes = [f"{fact.key} {fact.value}" for fact in table.facts if fact.name in _SCALE_KEYS]

    def units(self, name: str) -> str:
        """The units in the column's cells, or else in its name, or else in the notes."""
        table = self._table
        in_cells = next(iter(_units_in_sample(table, name)), "")
        if in_cells:
            return in_cells
        units = table.units(name) or described_units(name, self._note_lines, table.facts)
        return with_noted_factor(units or self._speed_units.get(name, ""), self._descriptions(name))

    def statistic(self, name: str) -> str:
        """What the column's name and the notes say that its values are, such as "mean"; empty unless they say one."""
        text = " ".join(self._descriptions(name))
        found = [statistic for statistic, words in _STATISTIC_WORDS.items() if words.search(text)]
        return found[0] if len(found) == 1 else ""

    def values(self, name: str) -> ColumnValues:
        fills = self._fills.get(name, FillValues())
        if fills.words or has_units_in_cells(self._table, name):
            numbers = self._numbers_among_words(name, fills.words)
        else:
            numbers = self._table.numbers(name)
        is_fill = np.isin(numbers, list(fills.numbers))
        numbers[is_fill] = np.nan
        units = self.units(name)
        factor = unclear_factor(units, self._descriptions(name) + self._scale_notes)
        return ColumnValues(numbers, units, int(is_fill.sum()), factor)

    def _descriptions(self, name: str) -> list[str]:
        return [name, *descriptions_of(name, self._note_lines, self._table.facts)]

    def _numbers_among_words(self, name: str, fill_words: frozenset[str]) -> np.ndarray:
        """The numbers of a column whose cells also hold their units, or words that mean "missing"."""
        table = self._table
        cells = table.texts(name)
        units = self.units(name)
        bare_of = dict.fromkeys(fill_words, "")
        for row, text in enumerate(cells):
            if text in bare_of:
                continue
            number, own_units = _split_units(text)
            if not same_units(units, own_units):
                raise ChdError(
                    f"{table.where(row)}: '{text}' in {name} is not in {units}, as the first values are; "
                    "give the whole column in one unit."
                )
            bare_of[text] = number
        bare_cells = [bare_of[text] for text in cells]
        bare = Table(table.name, [name], [bare_cells], table.row_label, self._decimal, separator=table.separator)
        return bare.numbers(name)


def has_units_in_cells(table: Table, name: str) -> bool:
    """Whether most of the column's first values are numbers with units, as "12 kt" is."""
    return bool(_units_in_sample(table, name))


def _units_in_sample(table: Table, name: str) -> list[str]:
    """The units of those of the first values that have some; none unless at least half do."""
    cells = table.column(table.position(name))
    if isinstance(cells, NumberCells):
        return []
    sample = list(itertools.islice((text for text in cells if not is_missing(text)), _SAMPLE_CELLS))
    units = [own_units for _, own_units in map(_split_units, sample) if own_units]
    return units if len(units) >= len(sample) / 2 else []


def _split_units(text: str) -> tuple[str, str]:
    """The number and the units of a cell such as "12 kt". Any other cell comes back whole, without units."""
    parts = _NUMBER_AND_WORDS.fullmatch(text)
    if parts and is_unit(parts["units"]):
        return parts["number"], parts["units"]
    return text, ""


def degrees_in(table: Table, name: str) -> np.ndarray:
    """A column of latitudes or longitudes, as numbers or as angles such as 6°15'W. NaN where one is missing."""
    try:
        return table.numbers(name)
    except ChdError:
        return _angles(table, name, table.texts(name))


def _angles(table: Table, name: str, cells: Sequence[str]) -> np.ndarray:
    degrees_of = {text: np.nan if is_missing(text) else whole_degrees(text) for text in set(cells)}
    for row, text in enumerate(cells):
        if degrees_of[text] is None:
            raise ChdError(f"{table.where(row)}: '{text}' in {name} is not a number of degrees; correct the cell.")
    return np.array([degrees_of[text] for text in cells], dtype=float)
