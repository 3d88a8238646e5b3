"""Joining the pieces of series from one or more tables on a common time axis."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...errors import ChdError
from ...progress import Progress
from ...series.stated_periods import StatedPeriods
from ...series.times import DAY, HOUR, Times
from ...wording import counted, listing
from .table_series import Piece

#: Two values for one time are the same reading if they differ by no more than this share, as printing may make them.
_REPEAT_TOLERANCE = 1e-9
#: Clocks go back in these months, in the north or in the south, and repeat one of these hours.
_CLOCK_CHANGE_MONTHS = (3, 4, 9, 10, 11)
_CLOCK_CHANGE_HOURS = (23, 0, 1, 2, 3)


def all_seconds(pieces: Sequence[Piece]) -> np.ndarray:
    """Every time that any piece has, once each and ascending."""
    # The columns of a wide table share their rows, so rows are marked first, and only then are times sorted.
    origins = dict.fromkeys(piece.origin for piece in pieces)
    is_used = {origin: np.zeros(len(origin.times), dtype=bool) for origin in origins}
    for piece in pieces:
        is_used[piece.origin][piece.rows] = True
    used_seconds = [origin.times.seconds[is_used[origin]] for origin in origins]
    return np.unique(np.concatenate(used_seconds))


def joined_periods(pieces: Sequence[Piece], times: Times) -> StatedPeriods:
    """What the tables say of the time that each value covers, as far as all of them say the same."""
    statistics = {piece.statistic for piece in pieces}
    statistic = statistics.pop() if len(statistics) == 1 else ""
    bounds = _joined_intervals(pieces, times)
    witnesses = []
    if bounds is not None:
        witnesses.append("the intervals in its time columns")
    if statistic:
        witnesses.append("the description of its values")
    return StatedPeriods(statistic, bounds, told_by=" and ".join(witnesses))


def _joined_intervals(pieces: Sequence[Piece], times: Times) -> np.ndarray | None:
    """[step, (start, end)], if every table gives its rows' intervals and they agree."""
    bounds = np.zeros((len(times), 2), dtype=np.int64)
    is_set = np.zeros(len(times), dtype=bool)
    # The columns of a wide table share their rows.
    for piece in {(piece.origin, piece.key): piece for piece in pieces}.values():
        if piece.origin.intervals is None:
            return None
        intervals = piece.origin.intervals[piece.rows]
        steps = np.searchsorted(times.seconds, piece.seconds)
        if (bounds[steps] != intervals)[is_set[steps]].any():
            return None
        bounds[steps] = intervals
        is_set[steps] = True
    return bounds


def joined_values(pieces: Sequence[Piece], names: Sequence[str], times: Times, progress: Progress) -> np.ndarray:
    """The values as [component, step, series], with NaN where no piece has one.

    A value may be given twice, as where files overlap, but two different values for one time are refused. Only
    where two files of a stated station agree on most of their overlap is the rest taken for corrections.
    """
    component_count = max(len(piece.values) for piece in pieces)
    values = np.full((component_count, len(times), len(names)), np.nan)
    position_of = {name: position for position, name in enumerate(names)}
    repeat_count = 0
    corrected_counts: Counter[str] = Counter()
    for piece in pieces:
        progress.check()
        repeats = _put(piece, values[:, :, position_of[piece.name]], times)
        repeat_count += repeats.total_count
        if repeats.differing_count:
            corrected_counts[piece.origin.table.name] += repeats.differing_count
    if repeat_count:
        progress.info(f"Values that are given again are counted once ({counted(repeat_count, 'repeat')}).")
    if corrected_counts:
        progress.warn(
            f"Where {listing(corrected_counts)} and an earlier file of the same station overlap, they differ in "
            f"{counted(sum(corrected_counts.values()), 'value')}; the first file by name gives those."
        )
    return values


class _Repeats(NamedTuple):
    """How many of a piece's values were there already, and how many of those differ from what was there."""

    total_count: int
    differing_count: int


def _put(piece: Piece, series: np.ndarray, times: Times) -> _Repeats:
    """Write the piece into its series, which is [component, step], where that has no value yet."""
    is_present = ~np.isnan(piece.values).all(axis=0)
    rows = piece.rows[is_present]
    values = piece.values[:, is_present]
    steps = np.searchsorted(times.seconds, piece.seconds[is_present])
    is_first = _is_first_of_its_step(steps)
    is_new = is_first & np.isnan(series[0, steps])

    # Among series that have two components, a plain speed s stands as (s, 0).
    series[:, steps[is_new]] = 0.0
    own_components = series[: len(values)]
    own_components[:, steps[is_new]] = values[:, is_new]

    repeats = np.flatnonzero(~is_new)
    earlier = own_components[:, steps[repeats]]
    agrees = np.isclose(earlier, values[:, repeats], rtol=_REPEAT_TOLERANCE, atol=0, equal_nan=True).all(axis=0)
    clashes = repeats[~agrees]
    are_across_files = is_first[clashes].all()
    are_corrections = bool(piece.station_id) and are_across_files and clashes.size < repeats.size / 2
    if clashes.size and not are_corrections:
        if are_across_files:
            remedy = "remove that time from one of the files, or name each file's station in a column called station"
        elif _look_like_clock_changes(times.seconds[steps[clashes]]):
            remedy = "if the clocks went back then, set `TIME_ZONE` to the table's zone, such as Europe/Berlin"
        else:
            remedy = "remove one of the rows, or set `SELECT` to pick one series"
        raise ChdError(
            f"{piece.origin.table.where(rows[clashes[0]])}: {piece.name} has a second, different value for "
            f"{times.text(steps[clashes[0]])}; {remedy}."
        )
    return _Repeats(repeats.size, clashes.size)


def _look_like_clock_changes(seconds: np.ndarray) -> bool:
    """Whether all these times fall in the small hours of an autumn night."""
    months = seconds.astype("M8[s]").astype("M8[M]").astype(int) % 12 + 1
    hours = seconds % DAY // HOUR
    return bool(np.isin(months, _CLOCK_CHANGE_MONTHS).all() and np.isin(hours, _CLOCK_CHANGE_HOURS).all())


def _is_first_of_its_step(steps: np.ndarray) -> np.ndarray:
    _, firsts = np.unique(steps, return_index=True)
    is_first = np.zeros(steps.size, dtype=bool)
    is_first[firsts] = True
    return is_first
