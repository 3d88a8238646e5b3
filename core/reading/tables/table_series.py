"""The series in one table, wide or long, with the units and places that it gives for them."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...errors import ChdError, NeedsChoice
from ...series.labels import label_of
from ...series.offered import OfferedVariable
from ...series.times import Times
from ...series.units import is_speed_or_sunlight, same_units
from ...wording import listing
from ..file_names import without_period
from ..options import Reading
from ..variables import are_wind_pair
from .column_roles import column_roles
from .column_values import ColumnReader, degrees_in
from .key_column import find_key
from .noted_place import NotedStations
from .numbers import is_missing
from .places_in_text import MOST_DRIFT_DEGREES, Place
from .station_names import is_id_name
from .table import Table
from .time_columns import TimedTable

#: A station's number in a file's name. Shorter numbers are more often heights or parts.
_ID_IN_FILE_NAME = re.compile(r"\d{4,}")
#: A code that a network gives to all the stations that have none.
_NO_ID = re.compile(r"9{5,}")


@dataclass(frozen=True)
class Piece:
    """What one table holds of one series: in any order of time, and perhaps with repeats."""

    name: str
    #: Its key in a long table; empty in a wide one.
    key: str
    #: The column that it is read from, or "speed" for two wind components.
    quantity: str
    origin: TableSeries
    #: The rows of the table that belong to this series.
    rows: np.ndarray
    #: [component, row]: one component, or the eastward and the northward wind.
    values: np.ndarray
    #: Empty if the table states none.
    units: str
    #: As ``StatedPeriods`` spells it; empty if the table states none.
    statistic: str
    place: Place | None
    #: What tells its station from those of other files; empty if the table does not say.
    station_id: str
    #: All that its station is called, in the table and in the file's name.
    aliases: tuple[str, ...]

    @property
    def seconds(self) -> np.ndarray:
        """The time of each of its rows."""
        return self.origin.times.seconds[self.rows]


class TableSeries:
    """The series that one table offers, among the rows that ``select`` leaves.

    ``select`` maps column names to the value that a row must have there. ``file_name`` tells its file from the
    others, and has no suffix. ``folder`` does so for its folder, and has no period.
    """

    def __init__(
        self, timed: TimedTable, select: Mapping[str, str], reading: Reading, file_name: str = "", folder: str = ""
    ) -> None:
        self.table: Table = timed.table
        self.times: Times = timed.times
        #: [row, (start, end)] in seconds, if the table says what interval each row covers.
        self.intervals = timed.intervals
        self.file_name = file_name
        self.folder = folder
        #: The file's name without the period that it tells.
        self.file_station = without_period(file_name)
        self._names_in_file_name = [file_name, self.file_station, *_ID_IN_FILE_NAME.findall(self.file_station)]
        #: How many of the cells that were read hold a fill value that the notes declare.
        self.fill_count = 0
        #: For each column that was read, any words about a factor that was not applied.
        self.unclear_factors: dict[str, str] = {}
        for column_name, value in select.items():
            self._keep_rows_with(column_name, value)

        self._roles = column_roles(timed, reading.site_field)
        self._columns = ColumnReader(self.table, reading.decimal)
        self._noted = NotedStations(self.table)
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
    def station_in_cells(self) -> str:
        """The one station that a wide table's column of stations names; empty if it has none."""
        if self._rows_of_key or not self._roles.stations:
            return ""
        return self.table.texts(self._roles.stations[0])[0]

    @property
    def offered(self) -> dict[str, OfferedVariable]:
        """The units and description of each column and key that the user could ask for."""
        offered = {name: OfferedVariable(name, self._columns.units(name), "") for name in self._value_columns}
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
            columns = [self._columns.values(name) for name in component_names]
            self.fill_count += sum(column.fill_count for column in columns)
            if columns[0].unclear_factor:
                self.unclear_factors[quantity] = columns[0].unclear_factor
            values = np.array([column.numbers for column in columns])
            statistic = self._columns.statistic(component_names[0])
            for key, rows in rows_of_series.items():
                station = key or self.station_in_cells
                piece = Piece(
                    name=_series_name(key, quantity, len(quantities)),
                    key=key,
                    quantity=quantity,
                    origin=self,
                    rows=rows,
                    values=values[:, rows],
                    units=columns[0].units or self._units_of_rows(rows),
                    statistic=statistic,
                    place=own_places.get(key) or self._noted.place(station, component_names[0]),
                    station_id=self._station_id(key, rows),
                    aliases=self._aliases(key, int(rows[0])),
                )
                pieces.append(piece)
        return pieces

    def _station_id(self, key: str, rows: np.ndarray) -> str:
        """The surest of what the table calls these rows' station: a code before a name, and cells before notes."""
        if self._key_name in self._roles.stations:
            return key
        codes_first = sorted(self._roles.stations, key=lambda name: not is_id_name(name))
        if key and codes_first:
            self._require_one_station(codes_first[0], key, rows)
        row = int(rows[0])
        in_cells = self._cells_of_row(codes_first, row)
        ids = [*in_cells, *self._noted.ids, *self._cells_of_row(self._roles.constant_ids, row)]
        return next((text for text in ids if text and not _NO_ID.fullmatch(text)), "")

    def _require_one_station(self, column_name: str, key: str, rows: np.ndarray) -> None:
        """A table with a row for each station and variable has two keys, and one must be chosen."""
        cells = self.table.texts(column_name)
        stations = {label_of(text) for text in {cells[row] for row in rows.tolist()} if text}
        if len(stations) > 1:
            raise ChdError(
                f"{self.table.name} has {key} for several stations ({listing(sorted(stations))}); "
                f"set `SELECT={self._key_name}={key}` to read it as a series for each."
            )

    def _aliases(self, key: str, row: int) -> tuple[str, ...]:
        in_cells = self._cells_of_row(self._roles.stations, row)
        if key:
            return (key, *in_cells, *self._noted.other_names(key))
        constant_ids = self._cells_of_row(self._roles.constant_ids, row)
        return tuple(filter(None, [*in_cells, *self._noted.ids, *constant_ids, *self._names_in_file_name, self.folder]))

    def _cells_of_row(self, column_names: Sequence[str], row: int) -> list[str]:
        return [self.table.column(self.table.position(name))[row] for name in column_names]

    def _units_of_rows(self, rows: np.ndarray) -> str:
        """The units of speed or sunlight that the column of units gives for these rows, which must agree."""
        if not self._roles.units:
            return ""
        cells = self.table.texts(self._roles.units)
        stated = list(dict.fromkeys(cells[row] for row in rows.tolist() if not is_missing(cells[row])))
        if not any(map(is_speed_or_sunlight, stated)):
            return ""
        if not all(same_units(stated[0], units) for units in stated):
            raise ChdError(
                f"{self.table.name} gives one series in the units {listing(stated)}; "
                f"keep the rows of one, as with `SELECT={self._roles.units}={stated[0]}`."
            )
        return stated[0]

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
        if self.intervals is not None:
            self.intervals = self.intervals[rows]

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
        lat = degrees_in(self.table, self._roles.lat)
        lon = degrees_in(self.table, self._roles.lon)
        is_placed = ~np.isnan(lat) & ~np.isnan(lon)
        places = {}
        for key, all_rows in rows_of_series.items():
            rows = all_rows[is_placed[all_rows]]
            if not rows.size:
                continue
            place = Place(float(lat[rows[0]]), float(lon[rows[0]]))
            drift_degrees = np.maximum(np.abs(lat[rows] - place.lat), np.abs(lon[rows] - place.lon))
            moved_rows = rows[drift_degrees > MOST_DRIFT_DEGREES]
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
