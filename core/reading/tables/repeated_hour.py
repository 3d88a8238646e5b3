"""Telling apart the two passes of the hour that the autumn repeats, by the order of the rows.

In each series, the second pass starts where the clock stands still or steps back::

    01:30  02:00  02:30 | 02:00  02:30  03:00

The rows may run backwards, and those of several series may be mixed.
"""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Collection, Hashable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...errors import ChdError
from ...series.times import DAY
from .numbers import looks_numeric
from .table import Table

#: The rows within this time of the repeated hour show the table's order, and what tells its series apart.
_NEARBY_SECONDS = DAY
#: Rows are in order if at least this share of their steps go one way. Files that were joined have a few that do not.
_LEAST_ORDERED_SHARE = 0.75


@dataclass(frozen=True)
class Passes:
    """For each row that was asked about."""

    is_second: np.ndarray
    #: Its series has the hour only once, so that nothing shows which pass it is. It counts as the first.
    is_guessed: np.ndarray


def tell_passes(
    table: Table, rows: np.ndarray, clock_seconds: np.ndarray, is_repeated: np.ndarray, time_columns: Collection[str]
) -> Passes:
    """The passes of these rows of the table. The two arrays have an entry for each of them."""
    passes = Passes(np.zeros(rows.size, dtype=bool), np.zeros(rows.size, dtype=bool))
    for nearby in _around_each_change(clock_seconds, is_repeated):
        names = _series_names(table, rows[nearby], clock_seconds[nearby], is_repeated[nearby], time_columns)
        members: dict[Hashable, list[int]] = {}
        for name, index in zip(names, nearby.tolist()):
            members.setdefault(name, []).append(index)
        for indices in map(np.array, members.values()):
            ordered = _oldest_first(indices, clock_seconds, is_repeated)
            if ordered is None:
                row = rows[indices[is_repeated[indices]][0]]
                raise ChdError(
                    f"{table.where(row)}: the clocks went back and showed this time twice, and the rows are not in "
                    "order of time, so nothing tells which is which; give the times in UTC or with their offsets."
                )
            _mark_series(ordered, clock_seconds, is_repeated, passes)
    return passes


def _around_each_change(clock_seconds: np.ndarray, is_repeated: np.ndarray) -> Iterator[np.ndarray]:
    repeated = np.unique(clock_seconds[is_repeated])
    is_first_of_change = np.diff(repeated, prepend=-np.inf) > _NEARBY_SECONDS
    for second in repeated[is_first_of_change]:
        yield np.flatnonzero(np.abs(clock_seconds - second) <= _NEARBY_SECONDS)


def _series_names(
    table: Table, rows: np.ndarray, clock_seconds: np.ndarray, is_repeated: np.ndarray, time_columns: Collection[str]
) -> list[tuple[str, ...]]:
    """For each row, its cells in the fewest columns that tell apart the rows of one time outside the repeated hour."""
    names: list[tuple[str, ...]] = [()] * rows.size
    plain = np.flatnonzero(~is_repeated).tolist()
    seconds = clock_seconds.tolist()

    def count_distinct(trial: Sequence[tuple[str, ...]]) -> int:
        return len({(seconds[index], trial[index]) for index in plain})

    if count_distinct(names) == len(plain):
        return names
    most_series = max(Counter(seconds[index] for index in plain).values())
    candidates = list(_label_columns(table, rows, most_series, time_columns))
    while True:
        trials = [[(*name, cell) for name, cell in zip(names, cells)] for cells in candidates]
        best = max([names, *trials], key=count_distinct)
        if best is names:
            return names
        names = best


def _label_columns(
    table: Table, rows: np.ndarray, most_series: int, time_columns: Collection[str]
) -> Iterator[list[str]]:
    """The cells of each column that could name series: it holds words, or no more numbers than there are series."""
    for position, name in enumerate(table.header):
        column = table.column(position)
        cells = [column[row] for row in rows.tolist()]
        distinct = set(cells)
        could_name = len(distinct) <= most_series or not any(map(looks_numeric, distinct))
        if could_name and len(distinct) > 1 and name not in time_columns:
            yield cells


def _oldest_first(indices: np.ndarray, clock_seconds: np.ndarray, is_repeated: np.ndarray) -> np.ndarray | None:
    """One series' indices, reversed if it runs backwards; None if it is in no order, and that matters."""
    steps = np.diff(clock_seconds[indices[~is_repeated[indices]]])
    forward_count = np.count_nonzero(steps > 0)
    backward_count = np.count_nonzero(steps < 0)
    is_ordered = max(forward_count, backward_count) >= _LEAST_ORDERED_SHARE * (forward_count + backward_count)
    repeated = clock_seconds[indices[is_repeated[indices]]]
    if not is_ordered and np.unique(repeated).size < repeated.size:
        return None
    if not steps.size:
        return indices if clock_seconds[indices[0]] <= clock_seconds[indices[-1]] else indices[::-1]
    return indices if forward_count >= backward_count else indices[::-1]


def _mark_series(indices: np.ndarray, clock_seconds: np.ndarray, is_repeated: np.ndarray, passes: Passes) -> None:
    """Fill in the passes for each unbroken run of repeated times. Where files overlap, there are several."""
    for is_in_hour, members in itertools.groupby(indices.tolist(), key=lambda index: is_repeated[index]):
        run = list(members)
        if not is_in_hour:
            continue
        is_second = _second_pass(clock_seconds[run].tolist())
        if any(is_second):
            passes.is_second[run] = is_second
        elif run[0] == indices[0]:
            # A record that starts in this hour runs on from its second pass, and one that ends in it has the first.
            passes.is_second[run] = run[-1] != indices[-1]
        else:
            passes.is_guessed[run] = run[-1] != indices[-1]


def _second_pass(seconds: list[int]) -> list[bool]:
    turns = [index for index in range(1, len(seconds)) if seconds[index] <= seconds[index - 1]]
    steps_back = [index for index in turns if seconds[index] < seconds[index - 1]]
    if steps_back or len(turns) == 1:
        turn = (steps_back or turns)[0]
        return [index >= turn for index in range(len(seconds))]
    # The rows were sorted by the clock, as 02:00 02:00 02:30 02:30. The later half of each time's rows is second.
    counts = Counter(seconds)
    return [index - seconds.index(second) >= counts[second] / 2 for index, second in enumerate(seconds)]
