"""The series in one table, wide or long, with the units and places that it gives for them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...errors import ChdError, NeedsChoice
from ...series.labels import label_of
from ...series.offered import OfferedVariable
from ...series.times import Times
from ...wording import listing
from ..variables import are_wind_pair
from .column_roles import column_roles
from .key_column import find_key
from .noted_place import Place, noted_place
from .table import Table
from .time_columns import TimedTable

#: A station's coordinates may change by this much, about 10 km, as rounding or a new mast changes them.
_MOST_DRIFT_DEGREES = 0.1


@dataclass(frozen=True)
class Piece:
    """What one table holds of one series: in any order of time, and perhaps with repeats."""

    name: str
    origin: TableSeries
    #: The rows of the table that belong to this series.
    rows: np.ndarray
    #: [component, row]: one component, or the eastward and the northward wind.
    values: np.ndarray
    #: Empty if the table states none.
    units: str
    place: Place | None

    @property
    def seconds(self) -> np.ndarray:
        """The time of each of its rows."""
        return self.origin.times.seconds[self.rows]


class TableSeries:
    """The series that one table offers, among the rows that ``select`` leaves.

    ``select`` maps column names to the value that a row must have there. ``site_field`` may name the column that
    names the stations.
    """

    def __init__(self, timed: TimedTable, select: Mapping[str, str], site_field: str) -> None:
        self.table: Table = timed.table
        self.times: Times = timed.times
        for column_name, value in select.items():
            self._keep_rows_with(column_name, value)

        self._roles = column_roles(timed, site_field)
        key = find_key(self.table, self.times.seconds, self._roles)
        self._key_name = key.name if key else ""
        #: The rows of each series of a long table; empty for a wide one.
        self._rows_of_key = key.rows if key else {}

        beside_key = [name for name in self._roles.others if name != self._key_name]
        numeric = [name for name in beside_key if name in self._roles.numeric]
        self._value_columns = [name for name in numeric if name not in self._roles.stations]
        #: The columns that are passed over because they hold no numbers.
        self.text_columns = set(beside_key) - set(numeric)

    @property
    def station(self) -> str:
        """The one station that a wide table says it is about; empty if it does not say."""
        if self._rows_of_key or not self._roles.stations:
            return ""
        return self.table.texts(self._roles.stations[0])[0]

    @property
    def offered(self) -> dict[str, OfferedVariable]:
        """The units and description of each column and key that the user could ask for."""
        offered = {name: OfferedVariable(name, self.table.units(name), "") for name in self._value_columns}
        for key in self._rows_of_key:
            offered[key] = OfferedVariable(key, "", f"a value of {self._key_name}")
        return offered

    def find(self, word: str) -> str | None:
        """The column that this word names, or else the key of a long table's series."""
        column_name = self.table.find(word)
        if column_name is not None and column_name != self._key_name:
            return column_name
        if word in self._rows_of_key:
            return word
        for key in self._rows_of_key:
            if label_of(key) == label_of(word):
                return key
        return None

    def pieces(self, wanted: Sequence[str]) -> list[Piece]:
        """The series that the wanted columns and keys give here. If none are wanted, all of them."""
        found = [name for name in map(self.find, wanted) if name]
        if wanted and not found:
            return []
        keys = [name for name in found if name in self._rows_of_key]
        column_names = [name for name in found if name not in self._rows_of_key]
        quantities = _quantities(column_names or self._default_columns(keys))
        rows_of_series = self._rows_of_series(keys)
        own_places = self._places_in_columns(rows_of_series)

        pieces = []
        for quantity, component_names in quantities.items():
            values = np.array([self.table.numbers(name) for name in component_names])
            units = self.table.units(component_names[0])
            place_in_notes = noted_place(self.table, component_names[0])
            for key, rows in rows_of_series.items():
                piece = Piece(
                    name=_series_name(key, quantity, len(quantities)),
                    origin=self,
                    rows=rows,
                    values=values[:, rows],
                    units=units,
                    place=own_places.get(key, place_in_notes),
                )
                pieces.append(piece)
        return pieces

    def _keep_rows_with(self, name: str, value: str) -> None:
        column_name = self.table.find(name)
        if column_name is None:
            raise ChdError(
                f"There is no column {name} in {self.table.name}; "
                f"make `SELECT` name one of {listing(self.table.header)}."
            )
        cells = self.table.texts(column_name)
        matching = {text for text in set(cells) if label_of(text) == label_of(value)}
        if not matching:
            raise ChdError(
                f"{self.table.name} has no {column_name} {value}; "
                f"make `SELECT` name one of {listing(dict.fromkeys(cells))}."
            )
        rows = np.flatnonzero([text in matching for text in cells])
        self.table.keep(rows)
        self.times = self.times[rows]

    def _default_columns(self, keys: list[str]) -> list[str]:
        """All columns of values. In a long table they must be one quantity, since each key is to be one series."""
        names = self._value_columns
        if not names:
            raise ChdError(f"{self.table.name} has no column of numbers beside its times; add one for each series.")
        if self._rows_of_key and len(_quantities(names)) > 1:
            example = ",".join([names[0], *keys])
            raise NeedsChoice(
                f"{self.table.name} has several value columns ({listing(names)}); "
                f"set `VARIABLE` to the one to read, such as {example}.",
                {"variable": example},
            )
        return names

    def _rows_of_series(self, keys: list[str]) -> dict[str, np.ndarray]:
        """The rows of these keys, or of all if none are given. A wide table has one key, which is empty."""
        if not self._rows_of_key:
            return {"": np.arange(self.table.row_count)}
        return {key: self._rows_of_key[key] for key in keys or self._rows_of_key}

    def _places_in_columns(self, rows_of_series: Mapping[str, np.ndarray]) -> dict[str, Place]:
        """The first place that the columns of latitude and longitude give for each key that has one."""
        if not (self._roles.lat and self._roles.lon):
            return {}
        lat = self.table.numbers(self._roles.lat)
        lon = self.table.numbers(self._roles.lon)
        is_placed = ~np.isnan(lat) & ~np.isnan(lon)
        places = {}
        for key, all_rows in rows_of_series.items():
            rows = all_rows[is_placed[all_rows]]
            if not rows.size:
                continue
            place = Place(float(lat[rows[0]]), float(lon[rows[0]]))
            drift_degrees = np.maximum(np.abs(lat[rows] - place.lat), np.abs(lon[rows] - place.lon))
            moved_rows = rows[drift_degrees > _MOST_DRIFT_DEGREES]
            if moved_rows.size:
                raise ChdError(f"{self.table.where(moved_rows[0])}: {key or 'the series'} moves; give it one place.")
            places[key] = place
        return places


def _quantities(column_names: list[str]) -> dict[str, list[str]]:
    """The columns that make up each quantity. Each is its own, but two wind components are one speed."""
    if len(column_names) == 2 and are_wind_pair(*column_names):
        return {"speed": column_names}
    return {name: [name] for name in column_names}


def _series_name(key: str, quantity: str, quantity_count: int) -> str:
    """The quantity in a wide table; in a long one "Dublin", or "Dublin gust" if several quantities are read."""
    if not key:
        return quantity
    if quantity_count == 1:
        return key
    return f"{key} {quantity}"
