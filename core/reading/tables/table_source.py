"""A source that holds the series of one or more tables, joined on time."""

from __future__ import annotations

import csv
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ...errors import ChdError
from ...progress import Progress
from ...series.limits import require_within
from ...series.memory import Memory
from ...series.source import RawSource
from ...series.times import Times
from ...series.units import metres_per_second, same_units
from ...space.window import Window
from ...wording import counted, listing
from ..file_names import distinguishing_folders, distinguishing_names
from ..inputs import InputFile
from ..missing_marks import warn_of_marks
from ..options import Reading
from ..selection import parse_select
from .common_units import CONVERSIONS_NEEDING_UNITS, factor_and_units, in_common_units
from .companions import sort_files
from .data_frames import read_frame
from .series_places import stations_of
from .sites import as_site_table
from .station_files import name_stations_apart
from .table import Table
from .table_series import Piece, TableSeries
from .time_join import all_seconds, joined_periods, joined_values

#: How many series a message lists when the user must choose among them, and how many stand for all in a label.
_NAMES_TO_CHOOSE_FROM = 40
_NAMES_IN_LABEL = 4
#: The csv module refuses a cell of over 131,072 characters.
_LONGEST_VARIABLE = 100_000


def open_table_files(name: str, files: Sequence[InputFile], reading: Reading, progress: Progress) -> TableSource:
    """CSV and xlsx files as one source, which messages call ``name``."""
    select = parse_select(reading.select)
    # Only with a workbook does "sheet" choose a worksheet. Otherwise it is a column like any other.
    has_workbook = any(file.kind == "xlsx" for file in files)
    sheet_name = select.pop("sheet", None) if has_workbook else None
    found = sort_files(files, sheet_name, reading, progress)
    routes = [file.route for file, _ in found.data]
    named = zip(found.data, distinguishing_names(routes), distinguishing_folders(routes))
    tables = [TableSeries(timed, select, reading, file_name, folder) for (_, timed), file_name, folder in named]
    return TableSource(name, tables, found.site_lists, reading, progress)


def open_frame(frame: Any, reading: Reading, progress: Progress) -> TableSource:
    """A pandas DataFrame or Series as a source."""
    timed = read_frame(frame, reading, progress)
    table = TableSeries(timed, parse_select(reading.select), reading)
    return TableSource(timed.table.name, [table], [], reading, progress)


class TableSource(RawSource):
    """The series that ``reading`` asks for, held in memory as float64. Each series is one cell of ``places``.

    ``site_lists`` are the tables of places that lie among the input's files.
    """

    def __init__(
        self,
        name: str,
        tables: Sequence[TableSeries],
        site_lists: Sequence[Table],
        reading: Reading,
        progress: Progress,
    ) -> None:
        self.name = name
        self.memory = Memory(int(reading.memory_mb))
        self.offered = {key: about for table in tables for key, about in table.offered.items()}

        wanted = _split_variable(reading.variable, tables)
        pieces = self._wanted_pieces(wanted, tables, progress)
        if not reading.units:
            _warn_of_unclear_factors(tables, progress)
        pieces = in_common_units(pieces, reading, progress)
        sites = None if reading.sites is None else as_site_table(reading.sites, reading.decimal, progress)
        pieces = name_stations_apart(pieces, sites.labels if sites else set(), progress)
        names = _series_names(pieces, wanted, tables)
        self.times = self._common_times(pieces, len(names), tables)
        #: [component, step, series]
        self._values = joined_values(pieces, names, self.times, progress)
        self.stated_periods = joined_periods(pieces, self.times)
        self.has_components = len(self._values) == 2
        self.units = self._common_units(pieces, reading)
        if reading.valid_min is None:
            warn_of_marks(name, self._values, progress)
        self.places = stations_of(names, pieces, sites, reading.site_field, site_lists, progress)

        self.variable = reading.variable or listing(names, _NAMES_IN_LABEL)
        # Unless the user names it, a lone column's name or the file's may tell the height, or that it is sunlight.
        self.description = reading.variable or (f"{names[0]} {name}" if len(names) == 1 else name)
        self.record = {"variable": self.variable}

    @property
    def units(self) -> str:
        return self._units

    @units.setter
    def units(self, units: str) -> None:
        """The values have been multiplied by any factor in the units, also in those that the user gives."""
        self._units = factor_and_units(units)[1]

    def components(self, window: Window, steps: np.ndarray, progress: Progress) -> Iterator[tuple[np.ndarray, ...]]:
        slab_steps = self.memory.slab_steps(window.size)
        series = slice(window.cols.start, window.cols.stop)
        for start in range(0, steps.size, slab_steps):
            yield tuple(self._values[:, steps[start : start + slab_steps], series])

    def _wanted_pieces(self, wanted: list[str], tables: Sequence[TableSeries], progress: Progress) -> list[Piece]:
        for word in wanted:
            if not _is_in_any(tables, word):
                offered = listing(self.offered, _NAMES_TO_CHOOSE_FROM)
                raise ChdError(f"{self.name} has no series '{word}', only {offered}; set `VARIABLE` to some of those.")
        text_columns = {name for table in tables for name in table.text_columns}
        if text_columns and not wanted:
            progress.info(f"Columns without numbers are passed over: {listing(sorted(text_columns))}.")
        pieces = [piece for table in tables for piece in table.pieces(wanted)]
        fill_count = sum(table.fill_count for table in tables)
        if fill_count:
            progress.info(f"The fill value that the notes state counts as missing ({counted(fill_count, 'cell')}).")
        return pieces

    def _common_times(self, pieces: Sequence[Piece], series_count: int, tables: Sequence[TableSeries]) -> Times:
        seconds = all_seconds(pieces)
        require_within(self.name, seconds.size, "time steps")
        require_within(self.name, seconds.size * series_count, "table cells")
        calendars = {table.times.calendar for table in tables}
        if len(calendars) > 1:
            raise ChdError(f"The tables of {self.name} use different calendars; give files of one calendar.")
        return Times(seconds, calendars.pop())

    def _common_units(self, pieces: Sequence[Piece], reading: Reading) -> str:
        """The units that all pieces state, or else none. A mix is refused where it would give wrong numbers."""
        stated = [piece.units for piece in pieces if piece.units]
        if not stated:
            return ""
        is_shared = len(stated) == len(pieces) and all(same_units(stated[0], units) for units in stated)
        spoils_conversion = not is_shared and reading.convert in CONVERSIONS_NEEDING_UNITS
        if (spoils_conversion or _a_series_changes_units(pieces)) and not reading.units:
            mixed = listing(dict.fromkeys(piece.units or "none" for piece in pieces))
            raise ChdError(
                f"{self.name} mixes the units {mixed}; read only series that share one, "
                "or, if all are in fact in the same, set `UNITS` to it."
            )
        if not is_shared:
            return ""
        return "m/s" if metres_per_second(stated[0]) == 1.0 else stated[0]


def _warn_of_unclear_factors(tables: Sequence[TableSeries], progress: Progress) -> None:
    factors = dict.fromkeys(
        f"'{words}' for {name}" for table in tables for name, words in table.unclear_factors.items()
    )
    if factors:
        progress.warn(
            f"The table has {listing(factors)}, which may mean to multiply or to divide, so the values are read as "
            "they stand; set `UNITS` to what a value of 1 is, as `UNITS=0.1 m/s`."
        )


def _is_in_any(tables: Sequence[TableSeries], word: str) -> bool:
    return any(table.find(word) for table in tables)


def _split_variable(variable: str, tables: Sequence[TableSeries]) -> list[str]:
    """The distinct names between the commas. A name may itself hold a comma, if it stands alone or in quotes."""
    whole = " ".join(variable.split())
    if not whole:
        return []
    if _is_in_any(tables, whole):
        return [whole]
    (cells,) = csv.reader([whole[:_LONGEST_VARIABLE]], skipinitialspace=True)
    words = [cell.strip() for cell in cells if cell.strip()]
    return list(dict.fromkeys(words))


def _series_names(pieces: Sequence[Piece], wanted: list[str], tables: Sequence[TableSeries]) -> list[str]:
    """The distinct names, in the order in which the user asked for them, or else in that of the tables."""
    rank_of = {}
    for rank, word in enumerate(wanted):
        for table in tables:
            rank_of[table.find(word)] = rank
    names = dict.fromkeys(piece.name for piece in pieces)
    return sorted(names, key=lambda name: rank_of.get(name, 0))


def _a_series_changes_units(pieces: Sequence[Piece]) -> bool:
    """Whether two files state different units for one series."""
    first_units: dict[str, str] = {}
    for piece in pieces:
        if piece.units:
            first_units.setdefault(piece.name, piece.units)
            if not same_units(first_units[piece.name], piece.units):
                return True
    return False
