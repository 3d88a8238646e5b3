"""The facts in a table's notes as named values, whatever their layout.

Notes give facts line by line::

    Time zone: UTC+1
    FH        : hourly mean wind (in 0.1 m/s)
    WS50M     Speed at 50 metres (m/s)
    Location: Latitude 21.5   Longitude 90.0
    Elevation,12
    {"lat": 55.5, "lon": 15.7}

or as a small table of their own, which may be in comments and lined up with spaces. With several rows of values,
the first column says which location each is about::

    # STN   LON(east)   LAT(north)   NAME
    # 901   4.8         52.9         Den Oever
    # 902   5.2         52.1         Beedam

Nothing here knows what a fact means.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .numbers import looks_numeric
from .sheet import Row

#: What may start a line of notes without being part of it.
_COMMENT_SIGNS = "#%!* \t"
#: The rest of a longer line is not looked at, which bounds the time that the patterns take.
_LONGEST_NOTE = 4000
#: "Time zone: CET", "fill = -999". A colon in brackets, in a clock or in an address does not end a key.
_KEY_AND_VALUE = re.compile(r"(?P<key>[^\W\d](?:[^:=()]|\([^()]*\)){0,80}?)\s*(?:=|:(?!//|(?<=\d:)\d\d))(?P<value>.*)")
#: A short name, a gap, and what it stands for: "WS50M     Speed at 50 metres".
_NAME_AND_MEANING = re.compile(r"(?P<key>[^\W\d]\S{0,40})(?:\s\s|\t)\s*(?P<value>\S.*)")
#: "lat": 55.5 in JSON. The quotes in a comment have become single.
_QUOTED_PAIR = re.compile(r"""["'](?P<key>[^"']{1,80})["']\s*:\s*["']?(?P<value>[^"'{}\[\],]+)""")
#: A word and a number, as each half of "Latitude 21.5   Longitude: 90.0 E" is.
_NAMED_NUMBER = re.compile(r"\b(?P<key>[^\W\d]\w{2,30})[\s:=]+(?P<value>[-+]?\d+(?:[.,]\d+)?(?: ?°? ?[NSEW]\b)?)")
#: The first line of a typical year in the TMY3 layout has values without keys.
_STATION_LINE = re.compile(r"\d{6}\t[^\t]+\t[A-Z]{2}\t-?\d\d?(\.\d+)?(\t-?\d{1,3}\.\d+){2}\t-?[\d.]+")
_STATION_LINE_KEYS = ("station id", "name", "state", "time zone", "latitude", "longitude", "elevation")
#: What stands between columns that are lined up, where their names may hold single spaces.
_WIDE_GAP = re.compile(r"\s\s+|\t")
#: In "title,G,Hourly wind", the sign by which BADC-CSV says that a note holds for the whole table.
_WHOLE_TABLE = "G"
#: What is not part of a key's name: units or remarks in brackets, and punctuation.
_NOT_IN_NAME = re.compile(r"\([^)]*\)|\[[^\]]*\]|[\W_]")


class Fact(NamedTuple):
    """One named value in the notes."""

    #: As it is written: "LON(east)", "utc_offset_seconds", "FH".
    key: str
    value: str
    #: The location that it is about, as the first column of a table in the notes has it; empty if it holds for all.
    about: str = ""
    #: The name of that column: "location_id", "STN".
    about_key: str = ""

    @property
    def name(self) -> str:
        """The key as words in lower case, without what is in brackets: "lon", "utc offset seconds"."""
        return " ".join(_NOT_IN_NAME.sub(" ", self.key).lower().split())


def facts_in(notes: Sequence[Row], separator: str) -> list[Fact]:
    """The facts in these rows, in their order. ``separator`` is what their lines were split at, if anything."""
    facts: list[Fact] = []
    index = 0
    while index < len(notes):
        first_values = index + 2 if _has_units_below(notes, index) else index + 1
        keys, value_rows = _table_at(notes[index], notes[first_values:], separator)
        if value_rows:
            facts.extend(_facts_of_table(keys, value_rows))
            index = first_values + len(value_rows)
        else:
            facts.extend(_facts_of_line(notes[index], separator))
            index += 1
    return facts


def note_text(note: Row, separator: str) -> str:
    """The line in one piece again, without a comment sign."""
    return (separator or "\t").join(_cells(note))[:_LONGEST_NOTE]


def _cells(note: Row) -> list[str]:
    """Without a comment sign, and without the empty cells with which a spreadsheet fills up a row."""
    cells = [note.cells[0].lstrip(_COMMENT_SIGNS), *note.cells[1:]]
    while cells and not cells[-1]:
        cells.pop()
    if note.is_comment and cells and not cells[0]:
        return cells[1:]
    return cells


def _has_units_below(notes: Sequence[Row], index: int) -> bool:
    """Whether the next row is as wide as this one, and holds neither numbers nor a key for each column."""
    if index + 1 >= len(notes) or len(notes[index].cells) <= 2:
        return False
    below = notes[index + 1].cells
    is_as_wide = len(below) == len(notes[index].cells)
    return is_as_wide and not any(map(looks_numeric, below)) and not all(map(_could_be_key, _cells(notes[index + 1])))


def _table_at(top: Row, below: Sequence[Row], separator: str) -> tuple[list[str], list[list[str]]]:
    """The keys in the top row, and the rows of values under them. There are none if no table starts here."""
    keys = _cells(top)
    is_lined_up = len(keys) == 1
    if is_lined_up:
        keys = _WIDE_GAP.split(keys[0]) if _WIDE_GAP.search(keys[0]) else keys[0].split()
    if len(keys) < 2 or not all(map(_could_be_key, keys)):
        return keys, []
    value_rows = []
    for note in below:
        values = note_text(note, separator).split(maxsplit=len(keys) - 1) if is_lined_up else _cells(note)
        if not _could_be_values(values, keys):
            break
        value_rows.append(values)
    return keys, value_rows


def _could_be_key(text: str) -> bool:
    return text[:1].isalpha() and text != _WHOLE_TABLE and not _KEY_AND_VALUE.match(text)


def _could_be_values(values: list[str], keys: list[str]) -> bool:
    """Whether they fit under the keys, and hold enough numbers not to be prose or a line such as "Height,10"."""
    if not len(keys) / 2 < len(values) <= len(keys):
        return False
    numbers = [text for text in values if looks_numeric(text.rstrip(":"))]
    return len(numbers) >= 2 or looks_numeric(values[0])


def _facts_of_table(keys: list[str], value_rows: list[list[str]]) -> Iterator[Fact]:
    for values in value_rows:
        values = [values[0].rstrip(":"), *values[1:]]
        for key, value in zip(keys, values):
            if len(value_rows) == 1:
                yield Fact(key, value)
            else:
                yield Fact(key, value, about=values[0], about_key=keys[0])


def _facts_of_line(note: Row, separator: str) -> list[Fact]:
    text = note_text(note, separator)
    cells = _cells(note)
    if text.startswith("{"):
        return _facts_matching(_QUOTED_PAIR, text)
    if _STATION_LINE.fullmatch("\t".join(cells)):
        return [Fact(key, value) for key, value in zip(_STATION_LINE_KEYS, cells)]
    if _alternate(cells):
        return [Fact(key, value) for key, value in zip(cells[::2], cells[1::2])]
    whole_line = _key_and_value(cells, text, separator)
    named_numbers = _facts_matching(_NAMED_NUMBER, text)
    # One number after a word is prose, as in "Speed at 50 metres".
    if len(named_numbers) < 2:
        return whole_line
    return whole_line + named_numbers


def _alternate(cells: list[str]) -> bool:
    """Whether keys and numbers take turns, as in "Site,12,Timezone,-7"."""
    are_pairs = len(cells) > 2 and len(cells) % 2 == 0
    return are_pairs and all(map(_could_be_key, cells[::2])) and all(map(looks_numeric, cells[1::2]))


def _key_and_value(cells: list[str], text: str, separator: str) -> list[Fact]:
    """The one fact that the line states as a whole, if it does."""
    if not cells:
        return []
    is_split_in_brackets = cells[0].count("(") > cells[0].count(")")
    is_key_alone = not is_split_in_brackets and not _KEY_AND_VALUE.match(cells[0])
    if len(cells) > 1 and separator != " " and is_key_alone:
        values = cells[2:] if cells[1] == _WHOLE_TABLE else cells[1:]
        return [Fact(cells[0], (separator or " ").join(values).lstrip(":= "))]
    named = _KEY_AND_VALUE.match(text)
    explained = _NAME_AND_MEANING.match(text)
    # In "FH   Wind (height: 10 m)" the gap ends the key, and in "FH   : wind" the colon does.
    if explained and not explained["value"].startswith((":", "=")) and not explained["key"].endswith((":", "=")):
        named = explained
    if not named:
        return []
    value = named["value"].strip().lstrip(separator).strip()
    return [Fact(named["key"].strip(), value)] if value else []


def _facts_matching(pattern: re.Pattern[str], text: str) -> list[Fact]:
    return [Fact(pair["key"], pair["value"].strip()) for pair in pattern.finditer(text) if pair["value"].strip()]
