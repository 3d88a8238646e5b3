"""The units that a table states for a column, in its name or in the notes."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from ...series.units import is_speed_or_sunlight, split_scale
from .notes import Fact
from .numbers import looks_numeric
from .sheet import Row

#: What stands in brackets, which may hold brackets: the "m/s" of "Speed (m/s)", the "W/(m^2)" of "GHI [W/(m^2)]".
_BRACKETED = re.compile(r"[(\[]((?:[^()\]]|\([^()]*\))+)")
#: What divides the words of a name, as in "wind_speed_knots".
_WORD_BREAK = re.compile(r"[_ ]")
#: A row of units is among this many rows just before the data.
_UNIT_ROWS = 2
#: In a BADC-CSV note such as "long_name,wind_speed,Wind speed,knots", the cell that holds the units.
_BADC_UNITS_POSITION = 3
#: Names that spell their units without a break between the words: "speed in knots".
_UNITS_OF_NAME = {"sknt": "knots"}
#: Units that end a name of wind without a break: "WindSpeedMPH", "windspeedkmh".
_UNITS_AFTER_WIND = re.compile(r".*(?:speed|spd|wind|gust)(?P<units>[a-z]+)", re.IGNORECASE)
#: A note on the wind that names no column: "Wind speed is given in miles per hour".
_NOTE_ON_SPEEDS = re.compile(
    r"(?:(?:all|the|mean|average|hourly|daily) )*(?:wind ?speeds?|winds?|speeds?)(?: values| data)?(?: is| are)?"
    r"(?: given| measured| reported| expressed| recorded)? in (?P<text>.*)",
    re.IGNORECASE,
)
_NAME_OF_SPEED = re.compile(r"wi?nd|speed|spd|gust|wdsp|^ws|^ff", re.IGNORECASE)
_NAME_OF_NO_SPEED = re.compile(
    r"dir|deg|^wd(?!sp)|power|energy|output|temp|flag|qual|chill|%|(?<![a-z])([kmg]wh?|cf|qc)(?![a-z])", re.IGNORECASE
)

#: What may precede the units in a description. After any other word, "0.5 m/s" is a speed and not a unit.
_BEFORE_UNITS = re.compile(r"(?<![/\w])[(\[]|[;|\t]|,(?!\d)|\s-\s|\b(?:in units of|in|en|units?\s*[:=]?)\s", re.I)
#: "0.1 m/s resolution" is no factor either.
_ABOUT_PRECISION = re.compile(r"resol|accura|precis|step|increment|threshold|uncertain|=", re.IGNORECASE)
#: The most words in a unit: "tenths of a metre per second".
_LONGEST_UNITS_WORDS = 6
#: The key of a fact that gives the units of all columns.
_UNITS_KEYS = ("unit", "units", "einheit", "eenheid", "enhet", "unité", "unidad")


def stated_units(name: str, position: int, notes: Sequence[Row]) -> str:
    """The first units of speed or sunlight that the column's name or a row of units states; empty if none does."""
    for text in _candidates(name, position, notes):
        # A column that is just called "KN" or "MS" is a station.
        if text != name and is_speed_or_sunlight(text):
            return text
    return ""


def _candidates(name: str, position: int, notes: Sequence[Row]) -> Iterator[str]:
    """Every text that may be the column's units, the most trusted first."""
    for bracketed in _BRACKETED.findall(name):
        yield bracketed
        yield _units_in(bracketed)
    words = _WORD_BREAK.split(name)
    last_two = " ".join(words[-2:])
    if split_scale(last_two)[0] != 1.0:
        yield last_two
    yield words[-1]
    yield _units_in(name) if len(words) > 2 else ""
    unbroken = _UNITS_AFTER_WIND.fullmatch(name)
    yield unbroken["units"] if unbroken else ""
    yield _UNITS_OF_NAME.get(name.lower(), "")
    for note in notes:
        if note.cells[:2] == ["long_name", name]:
            yield note.cell(_BADC_UNITS_POSITION)
    for note in notes[-_UNIT_ROWS:]:
        if _may_be_row_of_units(note):
            yield _without_outer_brackets(note.cell(position))


def _may_be_row_of_units(note: Row) -> bool:
    """A row that also holds numbers belongs to a table of its own. "1" is the unit of a ratio."""
    return not any(looks_numeric(cell) and cell != "1" for cell in note.cells)


def described_units(name: str, note_lines: Sequence[str], facts: Sequence[Fact]) -> str:
    """The units of speed or sunlight that the notes give in words, for this column or else for all; or empty."""
    if not note_lines:
        return ""
    return next(filter(None, map(_units_in, descriptions_of(name, note_lines, facts))), "")


def units_of_all_speeds(note_lines: Sequence[str], header: Sequence[str]) -> dict[str, str]:
    """By column, the units from a note on wind speed in general.

    It holds for the columns that are named as speeds. If none is, it holds for a lone column beside the times.
    """
    notes = filter(None, map(_NOTE_ON_SPEEDS.match, note_lines))
    stated = {_units_in(note["text"]) for note in notes} - {""}
    if len(stated) != 1:
        return {}
    possible = [name for name in header if not _NAME_OF_NO_SPEED.search(name)]
    speeds = [name for name in possible if _NAME_OF_SPEED.search(name)]
    lone_column = possible if len(header) == 2 else []
    return dict.fromkeys(speeds or lone_column, stated.pop())


def descriptions_of(name: str, note_lines: Sequence[str], facts: Sequence[Fact]) -> Iterator[str]:
    """What the notes say of the column, the most specific first."""
    own_name = Fact(name, "").name
    own_keys = (own_name, f"{own_name} unit", f"{own_name} units")
    yield from (fact.value for fact in facts if fact.name in own_keys)

    # Compiling the patterns for each of thousands of columns takes seconds, so it is done only where needed.
    naming_lines = [line for line in note_lines if name.lower() in line.lower()]
    if naming_lines:
        yield from _legends_of(name, naming_lines)
    yield from (fact.value for fact in facts if fact.name in _UNITS_KEYS and is_speed_or_sunlight(fact.value))


def _legends_of(name: str, note_lines: Sequence[str]) -> Iterator[str]:
    """The text with which each of these lines explains the column, where it does."""
    spelled = re.escape(name)
    # "24-28 FG : wind speed in 0.1 m/s", "3. GHI. Global irradiation (Wh/m2)", "WS50M Speed (m/s)"
    after_name = r"\s*[:=.;,(\[\t-]|\s" if name.isupper() else r"\s*[:=.;,(\[\t]|\s[\s-]"
    legend = re.compile(rf"[\d\s.)-]*{spelled}(?:{after_name})(?P<text>.*)")
    # "Units: time in UTC, wind_speed in m/s"
    mention = re.compile(rf"(?:^|[:,;] ?){spelled} (?:is )?in (?P<text>[^;]*?)(?:;|, |$)", re.IGNORECASE)
    for line in note_lines:
        found = legend.match(line) or mention.search(line)
        if found:
            yield found["text"]


def _units_in(description: str) -> str:
    """The first units that start one of the description's phrases, or else those that end it."""
    for phrase in _BEFORE_UNITS.split(description):
        words = phrase.split()
        for count in range(min(len(words), _LONGEST_UNITS_WORDS), 0, -1):
            text = _without_outer_brackets(" ".join(words[:count]).rstrip(".:"))
            if is_speed_or_sunlight(text) and not _ABOUT_PRECISION.search(" ".join(words[count : count + 1])):
                return text
    words = description.rstrip(".").split()
    if len(words) > 1 and is_speed_or_sunlight(words[-1]) and not looks_numeric(words[-2]):
        return words[-1]
    return ""


def _without_outer_brackets(text: str) -> str:
    """ "[W/(m^2)]" and "W/(m^2))" both give "W/(m^2)"."""
    bare = text.lstrip("([").rstrip(")]")
    return bare + ")" * (bare.count("(") - bare.count(")"))
