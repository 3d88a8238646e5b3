"""A source that holds the series of one or more tables, joined on time."""

from __future__ import annotations

import csv
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...errors import ChdError
from ...progress import Progress
from ...series.limits import require_within
from ...series.memory import Memory
from ...series.source import RawSource
from ...series.times import Times
from ...series.units import metres_per_second, same_units
from ...space.stations import Stations
from ...space.window import Window
from ...wording import listing
from ..inputs import InputFile
from ..missing_marks import warn_of_marks
from ..options import Reading
from ..selection import parse_select
from .data_frames import read_frame
from .sites import place_series
from .table_series import Column, TableSeries
from .timed import read_timed_table


def open_table_files(name: str, files: Sequence[InputFile], reading: Reading, progress: Progress) -> TableSource:
    select = parse_select(reading.select)
    sheet = select.pop("sheet", None) if any(file.kind == "xlsx" for file in files) else None
    tables = [
        TableSeries(read_timed_table(file, sheet, reading, progress), select, reading.site_field) for file in files
    ]
    return TableSource(name, tables, reading, progress)


def open_frame(frame: object, reading: Reading, progress: Progress) -> TableSource:
    timed = read_frame(frame, reading, progress)
    table = TableSeries(timed, parse_select(reading.select), reading.site_field)
    return TableSource(timed.table.name, [table], reading, progress)


class TableSource(RawSource):
    def __init__(self, name: str, tables: Sequence[TableSeries], reading: Reading, progress: Progress) -> None:
        memory = Memory(int(reading.memory_mb))
        self.name, self.memory = name, memory
        self.offered = {key: about for table in tables for key, about in table.offered.items()}
        wanted = _words(reading.variable, tables)
        for word in wanted:
            if not any(table.find(word) for table in tables):
                raise ChdError(
                    f"{name} has no series '{word}', only {listing(self.offered, 40)}; set `VARIABLE` to those."
                )
        if not wanted and (words := {name for table in tables for name in table.text_names}):
            progress.info(f"Columns without numbers are passed over: {listing(sorted(words))}.")
        pieces = _named_apart([(table, column) for table in tables for column in table.columns(wanted)], progress)
        order = {table.find(word): rank for rank, word in enumerate(wanted) for table in tables}
        names = sorted(dict.fromkeys(column.name for _, column in pieces), key=lambda key: order.get(key, 0))

        seconds = np.unique(np.concatenate([table.times.seconds[column.rows] for table, column in pieces]))
        require_within(name, seconds.size, "time steps")
        require_within(name, seconds.size * len(names), "table cells")
        if len({table.times.calendar for table in tables}) > 1:
            raise ChdError(f"The tables of {name} use different calendars; give files of one calendar.")
        self.times = Times(seconds, tables[0].times.calendar)
        self._values = np.full((max(len(column.values) for _, column in pieces), seconds.size, len(names)), np.nan)
        positions = {key: position for position, key in enumerate(names)}
        repeats = sum(self._put(table, column, positions[column.name]) for table, column in pieces)
        if repeats:
            progress.info(f"{repeats:,} repeated values are counted once.")
        self._settle_units([(positions[column.name], column.units) for _, column in pieces], reading)
        if reading.valid_min is None:
            warn_of_marks(name, self._values, progress)

        places = {column.name: column.place for _, column in pieces if column.place}
        if reading.sites is not None:
            places = place_series(names, reading.sites, reading.site_field, reading.decimal, progress)
        if places and len(places) < len(names):
            progress.warn(f"No place is known for {listing((key for key in names if key not in places), 40)}.")
        self.places = Stations(names, *np.array([places.get(key, (np.nan, np.nan)) for key in names], dtype=float).T)
        self.description = reading.variable or f"{names[0] if len(names) == 1 else ''} {name}".strip()
        self.variable = reading.variable or listing(names, 4)
        self.has_components = len(self._values) == 2
        self.record = {"variable": self.variable}

    def _put(self, table: TableSeries, column: Column, position: int) -> int:
        """Returns how many values were there already."""
        present = ~np.isnan(column.values).all(axis=0)
        rows, values, target = column.rows[present], column.values[:, present], self._values[:, :, position]
        steps = np.searchsorted(self.times.seconds, table.times.seconds[rows])
        is_new = np.zeros(steps.size, dtype=bool)
        is_new[np.unique(steps, return_index=True)[1]] = True
        is_new &= np.isnan(target[0, steps])
        target[:, steps[is_new]] = 0.0
        target[: len(values), steps[is_new]] = values[:, is_new]
        agrees = np.isclose(target[: len(values), steps], values, rtol=1e-9, atol=0, equal_nan=True).all(axis=0)
        if not agrees.all():
            at = int(agrees.argmin())
            raise ChdError(
                f"{table.table.where(rows[at])}: {column.name} has a second, different value for "
                f"{self.times.text(steps[at])}; use UTC if the clocks changed, or pick one series with `SELECT`."
            )
        return int((~is_new).sum())

    def _settle_units(self, stated: list[tuple[int, str]], reading: Reading) -> None:
        """One unit for all series if they agree, and none if they are different quantities."""
        known = [units for _, units in stated if units]
        agree = all(same_units(known[0], units) for units in known)
        by_series: dict[int, str] = {}
        is_mixed = any(units and not same_units(by_series.setdefault(at, units), units) for at, units in stated)
        is_shared = known and agree and len(known) == len(stated)
        if not reading.units and (
            is_mixed or (known and not is_shared and reading.convert in ("wind_cf", "clearness"))
        ):
            mixed = listing(dict.fromkeys(units or "none" for _, units in stated))
            raise ChdError(f"{self.name} mixes the units {mixed}; name series that share one, or set `UNITS`.")
        self.units = ("m/s" if metres_per_second(known[0]) == 1.0 else known[0]) if is_shared else ""

    def components(self, window: Window, steps: np.ndarray, progress: Progress) -> Iterator[tuple[np.ndarray, ...]]:
        length = self.memory.slab_steps(window.size)
        for start in range(0, steps.size, length):
            yield tuple(self._values[:, steps[start : start + length], window.cols.start : window.cols.stop])


def _words(variable: str, tables: Sequence[TableSeries]) -> list[str]:
    """A name may hold a comma, if it stands alone or in quotes."""
    whole = " ".join(variable.split())
    if not whole or any(table.find(whole) for table in tables):
        return [whole] if whole else []
    return list(
        dict.fromkeys(
            word.strip() for word in next(csv.reader([whole[:100_000]], skipinitialspace=True)) if word.strip()
        )
    )


def _named_apart(pieces: list[tuple[TableSeries, Column]], progress: Progress) -> list[tuple[TableSeries, Column]]:
    """Files that give one column for different stations: each series takes its station's name, or its file's."""
    by_name: dict[str, list[tuple[TableSeries, Column]]] = {}
    for table, column in pieces:
        by_name.setdefault(column.name, []).append((table, column))
    named = []
    for name, alike in by_name.items():
        identities = [table.station or column.place for table, column in alike]
        if len(set(identities) - {None}) < 2 and not _are_rivals(alike):
            named += alike
            continue
        progress.info(f"Each file's {name} is taken as a station of its own.")
        labels: dict[object, str] = {}
        for (table, column), identity in zip(alike, identities):
            stem = Path(table.table.name).stem
            label = labels.setdefault(identity or stem, table.station or stem)
            named.append((table, replace(column, name=label + f" {name}" * (len(by_name) > 1))))
    return named


def _are_rivals(alike: list[tuple[TableSeries, Column]]) -> bool:
    """Whether the first two cover mostly the same times, with mostly different values."""
    if len(alike) < 2:
        return False
    (one, mine), (other, theirs) = alike[:2]
    _, here, there = np.intersect1d(one.times.seconds[mine.rows], other.times.seconds[theirs.rows], return_indices=True)
    differ = np.abs(mine.values[0, here] - theirs.values[0, there]) > 0
    return 2 * int(differ.sum()) > min(mine.rows.size, theirs.rows.size)
