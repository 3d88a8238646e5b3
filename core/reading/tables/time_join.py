"""Joining the pieces of series from one or more tables on a common time axis."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...errors import ChdError
from ...progress import Progress
from ...series.times import Times
from ...wording import counted
from .table_series import Piece

#: Two values for one time are the same reading if they differ by no more than this share, as printing may make them.
_REPEAT_TOLERANCE = 1e-9


def all_seconds(pieces: Sequence[Piece]) -> np.ndarray:
    """Every time that any piece has, once each and ascending."""
    # The columns of a wide table share their rows, so rows are marked first, and only then are times sorted.
    origins = dict.fromkeys(piece.origin for piece in pieces)
    is_used = {origin: np.zeros(len(origin.times), dtype=bool) for origin in origins}
    for piece in pieces:
        is_used[piece.origin][piece.rows] = True
    used_seconds = [origin.times.seconds[is_used[origin]] for origin in origins]
    return np.unique(np.concatenate(used_seconds))


def joined_values(pieces: Sequence[Piece], names: Sequence[str], times: Times, progress: Progress) -> np.ndarray:
    """The values as [component, step, series], with NaN where no piece has one.

    A value may be given twice, as where files overlap, but two different values for one time are refused.
    """
    component_count = max(len(piece.values) for piece in pieces)
    values = np.full((component_count, len(times), len(names)), np.nan)
    position_of = {name: position for position, name in enumerate(names)}
    repeat_count = 0
    for piece in pieces:
        progress.check()
        repeat_count += _put(piece, values[:, :, position_of[piece.name]], times)
    if repeat_count:
        progress.info(f"Values that are given again are counted once ({counted(repeat_count, 'repeat')}).")
    return values


def _put(piece: Piece, series: np.ndarray, times: Times) -> int:
    """Write the piece into its series, which is [component, step]. Returns how many values were there already."""
    is_present = ~np.isnan(piece.values).all(axis=0)
    rows = piece.rows[is_present]
    values = piece.values[:, is_present]
    steps = np.searchsorted(times.seconds, piece.seconds[is_present])
    is_new = _is_first_of_its_step(steps) & np.isnan(series[0, steps])

    # Among series that have two components, a plain speed s stands as (s, 0).
    series[:, steps[is_new]] = 0.0
    own_components = series[: len(values)]
    own_components[:, steps[is_new]] = values[:, is_new]

    repeats = np.flatnonzero(~is_new)
    earlier = own_components[:, steps[repeats]]
    agrees = np.isclose(earlier, values[:, repeats], rtol=_REPEAT_TOLERANCE, atol=0, equal_nan=True).all(axis=0)
    if not agrees.all():
        clash = repeats[~agrees][0]
        raise ChdError(
            f"{piece.origin.table.where(rows[clash])}: {piece.name} has a second, different value for "
            f"{times.text(steps[clash])}; use UTC if the clocks changed, or set `SELECT` to pick one series."
        )
    return repeats.size


def _is_first_of_its_step(steps: np.ndarray) -> np.ndarray:
    _, firsts = np.unique(steps, return_index=True)
    is_first = np.zeros(steps.size, dtype=bool)
    is_first[firsts] = True
    return is_first
