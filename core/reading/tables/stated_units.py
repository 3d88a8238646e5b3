"""The units that a table states for a column, in its name or in the notes."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from ...series.units import is_irradiance, joules_per_square_metre, metres_per_second
from .sheet import Row

#: What stands in brackets: the "m/s" of "Speed (m/s)" or "Speed [m/s]".
_BRACKETED = re.compile(r"[(\[]([^)\]]+)")
#: What divides the words of a name, as in "wind_speed_knots".
_WORD_BREAK = re.compile(r"[_ ]")
#: A row of units is among this many rows just before the data.
_UNIT_ROWS = 2
#: In a BADC-CSV note such as "long_name,wind_speed,Wind speed,knots", the cell that holds the units.
_BADC_UNITS_POSITION = 3


def stated_units(name: str, position: int, notes: Sequence[Row]) -> str:
    """The first units of speed or sunlight that are stated for the column at this position; empty if none are."""
    for text in _candidates(name, position, notes):
        # A column that is just called "KN" or "MS" is a station.
        if text != name and _is_speed_or_sunlight(text):
            return text
    return ""


def _candidates(name: str, position: int, notes: Sequence[Row]) -> Iterator[str]:
    """Every text that may be the column's units, the most trusted first."""
    yield from _BRACKETED.findall(name)
    yield _WORD_BREAK.split(name)[-1]
    for note in notes:
        if note.cells[:2] == ["long_name", name]:
            yield note.cell(_BADC_UNITS_POSITION)
    for note in notes[-_UNIT_ROWS:]:
        yield note.cell(position).strip("()[]")


def _is_speed_or_sunlight(units: str) -> bool:
    return bool(metres_per_second(units) or is_irradiance(units) or joules_per_square_metre(units))
