"""A station's place and id, from the notes before a table's data."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ...series.labels import label_of
from .column_names import is_coordinate_name
from .notes import Fact, note_text
from .numbers import is_missing
from .places_in_text import Place, leading_degrees, whole_degrees
from .sheet import Row
from .station_names import is_id_name, is_station_name, may_name_station, names_axis
from .table import Table

#: What follows a coordinate's name in running text: perhaps its units, some punctuation, and then the angle.
_AFTER_NAME = r"\.?(?P<remark> ?[(\[][^)\]]*[)\]])?[\s:=,;|'\"]+(?=(?P<angle>.+))"
#: "Latitude: 53.4", "lat (deg) = 53.4", '"lat": "53.4"'
_LAT_IN_TEXT = re.compile(rf"\blat(?:itude?)?{_AFTER_NAME}", re.IGNORECASE)
_LON_IN_TEXT = re.compile(rf"\blon(?:g|gitude?)?{_AFTER_NAME}", re.IGNORECASE)
#: Two angles that their sides tell apart: "52.9 N, 4.8 E", "53°30'N 6°15'W".
_SIDED_PAIR = re.compile(r"(?<![\w.,])(?P<lat>\d[\d.,°'\" ]{0,16}[NS])[\s,;/]+(?P<lon>\d[\d.,°'\" ]{0,16}[EW])\b")
#: "lat/lon: 52.9, 4.8"
_NAMED_PAIR = re.compile(
    r"\blat(?:itude)?[/, ]+lon(?:g|gitude)?\)?\s*[:=]\s*\(?(?P<lat>-?\d+\.\d+)[\s,;/]+(?P<lon>-?\d+\.\d+)",
    re.IGNORECASE,
)
#: In a coordinate's name, the remark that it counts the other way: "LON(west)", "Longitude (positive West)".
_COUNTS_BACKWARDS = re.compile(r"[(\[](?:positive |deg(?:rees)?[ _]|°)?(?:west|south|w|s)(?: positive)?[,)\]]", re.I)
#: How a BADC-CSV note such as "location,G,53.497,-3.058" starts.
_BADC_LOCATION = ["location", "G"]
#: A title that gives an id: "Hourly wind at station 260".
_ID_IN_TEXT = re.compile(r"\b(?:station|stn|site)(?: (?:id|no\.?|number))? #?(?P<id>[a-z]*\d\w*)", re.IGNORECASE)


class NotedStations:
    """What a table's notes say of its stations."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._lines = [note_text(note, table.separator) for note in table.notes]
        general_facts = [fact for fact in table.facts if not fact.about_key]
        self._listed = _listed_rows(table.facts)
        self._facts_about = {label_of(subject): row for row in self._listed for subject in _subjects_of(row)}
        self._lat_row = _coordinate_row(table, "lat")
        self._lon_row = _coordinate_row(table, "lon")
        self._general_place = (
            _from_badc_location(table)
            or _from_running_text(self._lines)
            or _from_facts(general_facts)
            or _from_pair(self._lines)
            or self._place_of_history()
        )
        #: The ids and then the names that the notes give for the whole table.
        self.ids = _ids_among(general_facts) or _ids_in_text(self._lines)

    def place(self, station: str, column_name: str) -> Place | None:
        """The place of this station, or else of this column, or else of the whole table; None if there is none."""
        for subject in (station, column_name):
            listed = _from_facts(self._facts_about.get(label_of(subject), []))
            if listed:
                return listed
        if self._lat_row and self._lon_row:
            position = self._table.position(column_name)
            return _place(self._lat_row.cell(position), self._lon_row.cell(position))
        return self._general_place

    def other_names(self, station: str) -> list[str]:
        """What else a table in the notes calls this station."""
        facts = self._facts_about.get(label_of(station), [])
        return [fact.value for fact in facts if is_station_name(fact.key) or fact.name == "name"]

    def _place_of_history(self) -> Place | None:
        """The last of several places that are listed by period, not by station, and lie together."""
        histories = [facts for facts in self._listed if not any(is_station_name(fact.key) for fact in facts)]
        places = [place for place in map(_from_facts, histories) if place]
        if places and all(place.is_near(places[-1]) for place in places):
            return places[-1]
        return None


def _listed_rows(facts: Sequence[Fact]) -> list[list[Fact]]:
    """The facts of each row of the tables in the notes that have several rows."""
    rows: list[list[Fact]] = []
    for fact in facts:
        if fact.about_key and (fact.key == fact.about_key or not rows):
            rows.append([fact])
        elif fact.about_key:
            rows[-1].append(fact)
    return rows


def _subjects_of(row: Sequence[Fact]) -> list[str]:
    """What the row may be about: its stations' ids and names, in whichever column, or else its first cell."""
    named = [fact.value for fact in row if is_station_name(fact.key) or may_name_station(fact.key)]
    return [text for text in named or [row[0].value] if text]


def _coordinate_row(table: Table, axis: str) -> Row | None:
    """A row such as "lat,56.2,53.5", which has a cell under each column."""
    for note in table.notes:
        if is_coordinate_name(note.cells[0], axis):
            # Over several series, "Latitude,53.4" with its one value speaks for all of them.
            is_by_column = note.filled_count > 2 or len(table.header) == 2
            are_angles = all(is_missing(cell) or leading_degrees(cell) is not None for cell in note.cells[1:])
            return note if is_by_column and are_angles else None
    return None


def _from_badc_location(table: Table) -> Place | None:
    for note in table.notes:
        if note.cells[:2] == _BADC_LOCATION:
            return _place(note.cell(2), note.cell(3))
    return None


def _from_running_text(lines: Sequence[str]) -> Place | None:
    lat = _angle_in_text(_LAT_IN_TEXT, lines)
    lon = _angle_in_text(_LON_IN_TEXT, lines)
    return None if lat is None or lon is None else Place(lat, lon)


def _angle_in_text(pattern: re.Pattern[str], lines: Sequence[str]) -> float | None:
    for line in lines:
        for mention in pattern.finditer(line):
            degrees = leading_degrees(mention["angle"])
            if degrees is not None:
                return _as_counted(degrees, mention["remark"] or "")
    return None


def _from_facts(facts: Sequence[Fact]) -> Place | None:
    lat = _angle_in_facts(facts, "lat")
    lon = _angle_in_facts(facts, "lon")
    return None if lat is None or lon is None else Place(lat, lon)


def _angle_in_facts(facts: Sequence[Fact], axis: str) -> float | None:
    for fact in facts:
        degrees = leading_degrees(fact.value) if names_axis(fact.key, axis) else None
        if degrees is not None:
            return _as_counted(degrees, fact.key)
    return None


def _as_counted(degrees: float, name: str) -> float:
    return -abs(degrees) if _COUNTS_BACKWARDS.search(name) else degrees


def _from_pair(lines: Sequence[str]) -> Place | None:
    """The one pair of angles in the notes. Several are the corners of an area, or a list."""
    pairs = [pair for line in lines for pattern in (_SIDED_PAIR, _NAMED_PAIR) for pair in pattern.finditer(line)]
    if len(pairs) != 1:
        return None
    lat = whole_degrees(pairs[0]["lat"])
    lon = whole_degrees(pairs[0]["lon"])
    return None if lat is None or lon is None else Place(lat, lon)


def _place(lat_text: str, lon_text: str) -> Place | None:
    lat = leading_degrees(lat_text)
    lon = leading_degrees(lon_text)
    return None if lat is None or lon is None else Place(lat, lon)


def _ids_among(facts: Sequence[Fact]) -> list[str]:
    stating = [fact for fact in facts if is_station_name(fact.key) and not is_missing(fact.value)]
    ids_first = sorted(stating, key=lambda fact: not is_id_name(fact.key))
    return [re.split(r"[,;\t(]|\s\s", fact.value)[0].strip() or fact.value for fact in ids_first]


def _ids_in_text(lines: Sequence[str]) -> list[str]:
    ids = {mention["id"] for line in lines for mention in _ID_IN_TEXT.finditer(line)}
    return list(ids) if len(ids) == 1 else []
