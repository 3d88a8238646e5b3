"""A station's place, from the notes before a table's data."""

from __future__ import annotations

import re
from typing import NamedTuple

from .column_names import is_coordinate_name
from .sheet import Row
from .table import Table

#: An angle in lower case: "-6.25", "6,25 w", "w 6.25", "6°15'w", "6d15'30"w".
_ANGLE = re.compile(
    r"""
    (?P<side_before>[nsew]?) [ ]?
    (?P<sign>[-+\u2212]?)
    (?P<degrees>\d+(?:[.,]\d+)?) [ ]?
    (?:
        [°d] [ ]?
        (?:
            (?P<minutes>\d+(?:\.\d+)?) ['\u2032] [ ]?
            (?: (?P<seconds>\d+(?:\.\d+)?) ["\u2033] )?
        )?
    )?
    [ ]? (?P<side_after>[nsew]\b)?
    """,
    re.VERBOSE,
)
#: What follows a coordinate's name in running text: perhaps its units, some punctuation, and then the angle.
_AFTER_NAME = r"(?: ?\([^)]*\))?[\s:=,;|'\"]+(?P<angle>.+)"
#: "Latitude: 53.4", "lat (deg) = 53.4", '"lat": "53.4"'
_LAT_IN_TEXT = re.compile(rf"\blat(?:itude)?{_AFTER_NAME}", re.IGNORECASE)
_LON_IN_TEXT = re.compile(rf"\blon(?:gitude)?{_AFTER_NAME}", re.IGNORECASE)
#: How a BADC-CSV note such as "location,G,53.497,-3.058" starts.
_BADC_LOCATION = ["location", "G"]


class Place(NamedTuple):
    """In degrees north and east."""

    lat: float
    lon: float


class _PlaceTexts(NamedTuple):
    """Texts that start with each angle, or are empty."""

    lat: str
    lon: str


def noted_place(table: Table, column_name: str) -> Place | None:
    """The place that the notes give for this column, or for the whole table; None if they give none."""
    texts = _from_coordinate_rows(table, column_name) or _from_badc_location(table) or _from_running_text(table)
    lat = _degrees(texts.lat)
    lon = _degrees(texts.lon)
    if lat is None or lon is None:
        return None
    return Place(lat, lon)


def _from_coordinate_rows(table: Table, column_name: str) -> _PlaceTexts | None:
    """From rows such as "lat,56.2,53.5" and "lon,10.2,-3.1", which have a cell under each column."""
    lat_row = _coordinate_row(table, "lat")
    lon_row = _coordinate_row(table, "lon")
    if lat_row is None or lon_row is None:
        return None
    position = table.position(column_name)
    return _PlaceTexts(lat_row.cell(position), lon_row.cell(position))


def _coordinate_row(table: Table, axis: str) -> Row | None:
    for note in table.notes:
        if is_coordinate_name(note.cells[0], axis):
            # Over several series, "Latitude,53.4" with its one value speaks for all of them.
            is_by_column = note.filled_count > 2 or len(table.header) == 2
            return note if is_by_column else None
    return None


def _from_badc_location(table: Table) -> _PlaceTexts | None:
    for note in table.notes:
        angles = note.cells[2:4]
        if note.cells[:2] == _BADC_LOCATION and len(angles) == 2:
            return _PlaceTexts(*angles)
    return None


def _from_running_text(table: Table) -> _PlaceTexts:
    # The cells are joined again, since a decimal comma may have split an angle.
    separator = table.separator or " "
    text = "\n".join(separator.join(note.cells) for note in table.notes)
    lat = _LAT_IN_TEXT.search(text)
    lon = _LON_IN_TEXT.search(text)
    return _PlaceTexts(lat=lat["angle"] if lat else "", lon=lon["angle"] if lon else "")


def _degrees(text: str) -> float | None:
    """The angle at the start of the text, negative to the south and west; None if there is none."""
    angle = _ANGLE.match(text.strip().lower())
    if not angle:
        return None
    degrees = float(angle["degrees"].replace(",", "."))
    degrees += float(angle["minutes"] or 0) / 60
    degrees += float(angle["seconds"] or 0) / 3600
    has_minus = angle["sign"] not in ("", "+")
    side = angle["side_before"] or angle["side_after"]
    return -degrees if has_minus or side in ("s", "w") else degrees
