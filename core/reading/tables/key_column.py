"""The key of a long table: the column that says which series each row belongs to.

In a wide table each time has one row, and each series a column. In a long table the times repeat::

    time,station,speed
    2020-01-01,Dublin,4.5
    2020-01-01,Malin,9.1
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...errors import ChdError
from ...series.labels import label_of
from .column_names import plain_name
from .column_roles import ColumnRoles
from .station_names import is_id_name
from .table import Table

#: Found in the name of a likely key, even if it holds numbers: "stn", "area_code", "src_id".
_KEY_NAME = re.compile(r"station|site|stn|name|code|(^|[_ ])id$", re.IGNORECASE)
#: With this many rows for each time, a table may be long. Fewer repeats are overlaps, or a change of the clocks.
_LEAST_ROWS_PER_TIME = 1.2


@dataclass(frozen=True)
class Key:
    """What tells the series of a long table apart."""

    #: The column's name, or "place" if only the coordinates tell them apart.
    name: str
    #: The rows of each series, by its name, in order of first appearance.
    rows: dict[str, np.ndarray]


def find_key(table: Table, seconds: np.ndarray, roles: ColumnRoles) -> Key | None:
    """The candidate that best tells apart the rows of one time; None if the table is wide.

    ``seconds`` is the time of each row.
    """
    distinct_seconds, steps = np.unique(seconds, return_inverse=True)
    step_count = distinct_seconds.size
    times_repeat = seconds.size >= _LEAST_ROWS_PER_TIME * step_count
    candidates = _candidates(table, roles, times_repeat)
    if not candidates:
        return None
    pair_counts = {name: _count_distinct_pairs(cells, steps) for name, cells in candidates.items()}
    best = max(candidates, key=lambda name: pair_counts[name])
    best = _code_instead(best, candidates, pair_counts, roles)

    splits_a_time = pair_counts[best] > step_count
    # Stations that never report at the same moment split no time, but are separate series all the same.
    names_several_stations = best in roles.stations and len(set(candidates[best])) > 1
    if not (splits_a_time or names_several_stations):
        return None
    return Key(best, _rows_by_series(table, best, candidates[best]))


def _code_instead(
    best: str, candidates: dict[str, Sequence[str]], pair_counts: dict[str, int], roles: ColumnRoles
) -> str:
    """The stations' code where it disagrees with their name, as when two share a name or one is renamed."""
    if best not in roles.stations or best == roles.site_field or is_id_name(best):
        return best
    for name in filter(is_id_name, roles.stations):
        disagrees = len(set(candidates[name])) != len(set(candidates[best]))
        if disagrees and pair_counts[name] == pair_counts[best] and all(candidates[name]):
            return name
    return best


def _candidates(table: Table, roles: ColumnRoles, times_repeat: bool) -> dict[str, Sequence[str]]:
    """The cells of each column that may be the key, with those first that should win a tie."""

    def may_be_key(name: str) -> bool:
        if name in roles.stations:
            return True
        return times_repeat and (name not in roles.numeric or bool(_KEY_NAME.search(name)))

    def rank(name: str) -> tuple[bool, bool, int]:
        """The user's choice comes first, then a likely name, and then the shorter cells: a code before a name."""
        character_count = sum(map(len, table.texts(name)))
        return name != roles.site_field, not _KEY_NAME.search(name), character_count

    names = sorted(filter(may_be_key, roles.others), key=rank)
    candidates = {name: table.texts(name) for name in names}
    if times_repeat and roles.lat and roles.lon:
        candidates["place"] = [f"{lat} {lon}" for lat, lon in zip(table.texts(roles.lat), table.texts(roles.lon))]
    return candidates


def _count_distinct_pairs(cells: Sequence[str], steps: np.ndarray) -> int:
    """How many different pairs of cell and time step the rows have. A perfect key has as many as there are rows."""
    number_of = {text: number for number, text in enumerate(set(cells))}
    cell_numbers = np.array([number_of[text] for text in cells], dtype=np.int64)
    pair_numbers = cell_numbers * steps.size + steps
    return np.unique(pair_numbers).size


def _rows_by_series(table: Table, key_name: str, cells: Sequence[str]) -> dict[str, np.ndarray]:
    spelling_of = _commonest_spellings(cells)
    rows: dict[str, list[int]] = {}
    for row, text in enumerate(cells):
        if not text:
            raise ChdError(f"{table.where(row)}: {key_name} is empty; fill it in every row.")
        rows.setdefault(spelling_of[text], []).append(row)
    return {plain_name(name): np.array(own_rows) for name, own_rows in rows.items()}


def _commonest_spellings(cells: Sequence[str]) -> dict[str, str]:
    """For each text, the commonest one with the same label, so that a stray "dublin." does not make a new series."""
    commonest_of_label: dict[str, str] = {}
    spelling_of = {}
    for text, _ in Counter(cells).most_common():
        label = label_of(text)
        commonest_of_label.setdefault(label, text)
        spelling_of[text] = commonest_of_label[label]
    return spelling_of
