"""The series in one table, wide or long, with the places that it gives for them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ...errors import ChdError, NeedsChoice
from ...series.labels import label_of
from ...wording import listing
from ..variables import are_wind_pair
from .column_names import coordinate_column, plain_name
from .noted_place import noted_place
from .time_columns import TimedTable

_KEY_NAME = re.compile(r"station|site|stn|name|code|(^|[_ ])id$", re.IGNORECASE)
_STATION_NAME = re.compile(r"(station|stn|site)([_ ]?(id|name|code|no|nr))?", re.IGNORECASE)


@dataclass(frozen=True)
class Column:
    """One series as the file gives it: in any order of time, and perhaps with repeats."""

    name: str
    rows: np.ndarray
    #: One row, or two for wind components.
    values: np.ndarray
    units: str
    place: tuple[float, float] | None


class TableSeries:
    def __init__(self, timed: TimedTable, select: Mapping[str, str], site_field: str) -> None:
        self.table, self.times = timed.table, timed.times
        for name, value in select.items():
            self._keep_rows(name, value)
        table = self.table
        self._lat, self._lon = coordinate_column(table.header, "lat"), coordinate_column(table.header, "lon")
        others = [name for name in dict.fromkeys(table.header) if name and name not in timed.time_columns]
        numeric = set(table.numeric_columns()) - {self._lat, self._lon}
        self._station_columns = [
            name
            for name in others
            if name == table.find(site_field)
            or (_STATION_NAME.fullmatch(name) and (name.lower() != "site" or name not in numeric))
        ]
        self._key_name, self._keys = self._find_key(others, numeric, site_field)
        self.value_names = [
            name for name in others if name in numeric and name not in (self._key_name, *self._station_columns)
        ]
        #: The one station that a wide table says it is about.
        self.station = next((table.texts(name)[0] for name in self._station_columns if not self._keys), "")
        self.text_names = set(others) - numeric - {self._lat, self._lon, self._key_name}
        self.offered = {name: (table.units(name), "") for name in self.value_names}
        self.offered.update(dict.fromkeys(self._keys, ("", f"a value of {self._key_name}")))

    def _keep_rows(self, name: str, value: str) -> None:
        column = self.table.find(name)
        if column is None:
            raise ChdError(
                f"`SELECT` names {name}, but {self.table.name} has only {listing(self.table.header)}; use one."
            )
        texts = self.table.texts(column)
        matching = {text for text in set(texts) if label_of(text) == label_of(value)}
        rows = [row for row, text in enumerate(texts) if text in matching]
        if not rows:
            raise ChdError(
                f"{self.table.name} has no {column} {value}; `SELECT` one of {listing(dict.fromkeys(texts))}."
            )
        self.table.keep(np.array(rows))
        self.times = self.times[np.array(rows)]

    def _find_key(self, others: list[str], numeric: set[str], site_field: str) -> tuple[str, dict[str, np.ndarray]]:
        """In a long table, one column says which series each row belongs to."""
        seconds, table = self.times.seconds, self.table
        distinct = np.unique(seconds).size
        is_repeating = seconds.size >= 1.2 * distinct
        named = [
            name
            for name in others
            if (name in self._station_columns or (is_repeating and (name not in numeric or _KEY_NAME.search(name))))
            and name not in (self._lat, self._lon)
        ]
        named.sort(
            key=lambda name: (
                name != table.find(site_field),
                not _KEY_NAME.search(name),
                len("".join(table.texts(name))),
            )
        )
        candidates = {name: table.texts(name) for name in named}
        if self._lat and self._lon and is_repeating:
            candidates["place"] = [f"{lat} {lon}" for lat, lon in zip(table.texts(self._lat), table.texts(self._lon))]
        counts = {name: len(set(zip(texts, seconds.tolist()))) for name, texts in candidates.items()}
        key = max(counts, key=lambda name: counts[name], default="")
        if not key or (counts[key] == distinct and (key not in self._station_columns or len(set(candidates[key])) < 2)):
            return "", {}
        # Each series takes its commonest spelling, so that one slip does not make another.
        spellings: dict[str, str] = {}
        names = {text: spellings.setdefault(label_of(text), text) for text, _ in Counter(candidates[key]).most_common()}
        rows: dict[str, list[int]] = {}
        for row, text in enumerate(candidates[key]):
            if not text:
                raise ChdError(f"{table.where(row)}: {key} is empty; fill it in every row.")
            rows.setdefault(names[text], []).append(row)
        return key, {plain_name(text): np.array(own) for text, own in rows.items()}

    def find(self, word: str) -> str | None:
        """The column, or in a long table the series, that a word of VARIABLE names."""
        column = self.table.find(word)
        if column is not None and column != self._key_name:
            return column
        return (
            word if word in self._keys else next((key for key in self._keys if label_of(key) == label_of(word)), None)
        )

    def columns(self, wanted: list[str]) -> list[Column]:
        """Those that ``wanted`` names here; all of them if it is empty."""
        found = [name for name in map(self.find, wanted) if name]
        if wanted and not found:
            return []
        names, keys = [name for name in found if name not in self._keys], [name for name in found if name in self._keys]
        names = names or self.value_names
        if not names:
            raise ChdError(f"{self.table.name} has no column of numbers beside its times; add one for each series.")
        is_pair = len(names) == 2 and are_wind_pair(*names)
        if self._keys and len(names) > 1 and not is_pair and not set(names) <= set(found):
            example = ",".join([names[0], *keys])
            raise NeedsChoice(
                f"{self.table.name} has several value columns ({listing(names)}); set `VARIABLE`, as {example}.",
                {"variable": example},
            )
        groups = {"speed": names} if is_pair else {name: [name] for name in names}
        series = {key: self._keys[key] for key in keys or self._keys} or {"": np.arange(len(self.times))}
        places = self._places(series)
        columns = []
        for label, members in groups.items():
            values, units = np.array([self.table.numbers(name) for name in members]), self.table.units(members[0])
            for key, rows in series.items():
                name = key if key and len(groups) == 1 else f"{key} {label}".strip()
                columns.append(
                    Column(name, rows, values[:, rows], units, places[key] or noted_place(self.table, members[0]))
                )
        return columns

    def _places(self, series: Mapping[str, np.ndarray]) -> dict[str, tuple[float, float] | None]:
        places: dict[str, tuple[float, float] | None] = dict.fromkeys(series)
        if self._lat and self._lon:
            both = np.column_stack([self.table.numbers(self._lat), self.table.numbers(self._lon)])
            for key, rows in series.items():
                known = rows[~np.isnan(both[rows]).any(axis=1)]
                if known.size:
                    if moved := known[np.abs(both[known] - both[known[0]]).max(axis=1) > 0.1].tolist():
                        raise ChdError(f"{self.table.where(moved[0])}: {key or 'the series'} moves; give it one place.")
                    places[key] = (float(both[known[0], 0]), float(both[known[0], 1]))
        return places
