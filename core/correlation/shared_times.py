"""Stations that have no correlation because they have too few times in common, and what to tell the user of them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..errors import ChdError
from ..product import product
from ..progress import Progress
from ..series.extraction import stream_cells
from ..series.source import Source
from ..space.stations import Stations
from ..wording import listing
from .record_checks import least_shared_steps

#: This many origins are compared with all stations in one pass, which bounds the table of counts.
_ORIGINS_AT_ONCE = 1000


@dataclass(frozen=True)
class _Overlaps:
    """How some origins' records lie to the others'. A series that is too short to correlate counts nowhere."""

    #: The origins that share too few steps with every other station.
    isolated: np.ndarray
    #: The origins that share too few steps with a station whose record covers the same period.
    out_of_step: np.ndarray
    #: Whether any origin shares enough steps with another station.
    has_pair: bool


def check_shared_times(source: Source, origins: np.ndarray, cells: np.ndarray, progress: Progress) -> np.ndarray:
    """The origins that share too few times with all the other ``cells``, among which they must be.

    It warns of them, and of stations that report at different moments. If no two of the cells share enough times,
    it refuses. This costs a pass, so call it only when correlations are missing. A grid's cells share their times.
    """
    stations = source.places
    if not (isinstance(stations, Stations) and origins.size):
        return origins[:0]
    batches = [origins[start : start + _ORIGINS_AT_ONCE] for start in range(0, origins.size, _ORIGINS_AT_ONCE)]
    found = [_overlaps(source, batch, cells, progress) for batch in batches]
    isolated = np.concatenate([overlaps.isolated for overlaps in found])
    out_of_step = np.concatenate([overlaps.out_of_step for overlaps in found])

    least = least_shared_steps(source.steps)
    remedy = _remedy(source, are_out_of_step=out_of_step.size > 0)
    if isolated.size:
        names = listing(stations.labels(isolated))
        message = f"The series {names} share no times with any other, or fewer than the {least} needed; {remedy}."
        if origins.size == cells.size and not any(overlaps.has_pair for overlaps in found):
            raise ChdError(message)
        progress.warn(message)
    elif out_of_step.size:
        names = listing(stations.labels(out_of_step))
        progress.warn(
            f"The series {names} share no times with some others, or fewer than the {least} needed, "
            f"so those pairs are left out; {remedy}."
        )
    return isolated


def _remedy(source: Source, are_out_of_step: bool) -> str:
    if are_out_of_step and not source.is_aggregated:
        return (
            "if they report at different minutes, set `AGGREGATE=hourly_mean`, "
            "or `AGGREGATE=daily_mean` if at different hours"
        )
    if are_out_of_step:
        return "give records with fewer gaps, or set `AGGREGATE=daily_mean`"
    return "give records that cover the same period"


def _overlaps(source: Source, origins: np.ndarray, cells: np.ndarray, progress: Progress) -> _Overlaps:
    """With p 1 where a series has a value and 0 where not, two series share sum(p_a p_b) steps."""
    is_origin = np.isin(cells, origins)
    shared_counts = np.zeros((is_origin.sum(), cells.size))
    own_counts = np.zeros(cells.size)
    first_steps = np.full(cells.size, np.inf)
    last_steps = np.full(cells.size, -np.inf)
    start = 0
    for values in stream_cells(source, cells, progress):
        is_present = ~np.isnan(values)
        presence = is_present.astype(np.float32)
        shared_counts += product(presence[:, is_origin].T, presence)
        own_counts += presence.sum(axis=0)
        steps = np.arange(start, start + len(values))[:, None]
        first_steps = np.minimum(first_steps, np.where(is_present, steps, np.inf).min(axis=0))
        last_steps = np.maximum(last_steps, np.where(is_present, steps, -np.inf).max(axis=0))
        start += len(values)

    least = least_shared_steps(source.steps)
    is_long = own_counts >= least
    origin_cells = cells[is_origin]
    # All of these are [origin, cell].
    is_pair = is_long[is_origin, None] & is_long & (origin_cells[:, None] != cells)
    shares_enough = is_pair & (shared_counts >= least)
    both_started = np.maximum(first_steps[is_origin, None], first_steps)
    one_ended = np.minimum(last_steps[is_origin, None], last_steps)
    is_out_of_step = is_pair & ~shares_enough & (one_ended - both_started >= least)
    return _Overlaps(
        isolated=origin_cells[is_pair.any(axis=1) & ~shares_enough.any(axis=1)],
        out_of_step=origin_cells[is_out_of_step.any(axis=1)],
        has_pair=bool(shares_enough.any()),
    )
