"""Correlation fields: each origin's correlation with the cells around it, from one pass for many origins."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Callable, cast

import numpy as np
from numpy.typing import ArrayLike

from ..errors import ChdError
from ..product import product
from ..progress import Progress
from ..series.memory import OVERDRAFT_BYTES, Memory
from ..series.source import Source
from ..space.grid import Grid
from ..space.places import Places
from ..space.window import Window
from .field_pass import FieldPass, bytes_of_sums
from .record_checks import least_shared_steps
from .sums import CellSums, GapsFound, PairSums, SixSums, pearson

#: A pair that has a correlation should keep one without any single block. Two steps would always give 1 or -1.
_LEAST_STEPS_WITHOUT_A_BLOCK = 3
#: The share of a group's progress for the pass; visiting its fields takes the rest.
_PASS_SHARE = 0.8
#: While a group of origins does not fit in memory, the number of groups grows by this factor.
_MORE_GROUPS = 1.1


class OutOfReach(Exception):
    """An estimator needs cells beyond the window that was read."""


@dataclass(frozen=True)
class CorrelationField:
    """One origin's correlation with each cell of a window. It holds sums, and works out correlations on request."""

    places: Places
    origin: int
    window: Window
    #: A pair with fewer steps in common has no correlation.
    least_steps: int
    #: Each is [block of time, cell of the window], with the origin's series as x and the cell's as y.
    pair_sums: PairSums
    #: Each is [block of time, cell of the window]. Unused if there are gaps.
    cell_sums: CellSums
    #: The data has gaps, so ``pair_sums`` holds all six sums.
    gaps: bool

    @property
    def grid(self) -> Grid:
        """The places, for callers that know them to be a grid."""
        return cast(Grid, self.places)

    @property
    def _blocks(self) -> int:
        return len(self.pair_sums["xy"])

    def at(self, cells: ArrayLike) -> np.ndarray:
        """The correlation with these cells over the whole record, in their shape; NaN where there is none.

        Raises ``OutOfReach`` if a cell lies outside the window.
        """
        all_blocks = np.ones((1, self._blocks))
        rho = pearson(self._sums_over(all_blocks, np.ravel(cells)), self.least_steps)
        return _rounded(rho).reshape(np.shape(cells))

    def leaving_out_blocks(self, cells: np.ndarray) -> np.ndarray:
        """[block, cell]: the correlations without each block of time in which the origin has data."""
        each_block = np.eye(self._blocks)
        origin_steps = self._sums_over(each_block, np.array([self.origin])).n[:, 0]
        all_but_one = 1.0 - each_block[origin_steps > 0]
        rho = pearson(self._sums_over(all_but_one, cells), _LEAST_STEPS_WITHOUT_A_BLOCK)
        return np.where(np.isnan(self.at(cells)), np.nan, _rounded(rho))

    def _sums_over(self, selections: np.ndarray, cells: np.ndarray) -> SixSums:
        """The six sums as [selection, cell]. ``selections`` is [selection, block]: 1 to count a block, 0 to skip it."""
        positions = self.window.position(cells)
        if (positions < 0).any():
            raise OutOfReach

        def total(by_block: np.ndarray, at_positions: np.ndarray) -> np.ndarray:
            return product(selections, by_block[:, at_positions])

        if self.gaps:
            return SixSums(**{name: total(sums, positions) for name, sums in self.pair_sums.items()})
        origin_position = self.window.position([self.origin])
        return SixSums(
            n=total(self.cell_sums.n, positions),
            x=total(self.cell_sums.x, origin_position),
            y=total(self.cell_sums.x, positions),
            xx=total(self.cell_sums.xx, origin_position),
            yy=total(self.cell_sums.xx, positions),
            xy=total(self.pair_sums["xy"], positions),
        )


def _rounded(rho: np.ndarray) -> np.ndarray:
    """Correlations rounded to float32's precision, as float64.

    The last digits depend on the order of summation, which changes with the other origins and with the memory
    budget. Rounding hides that, so that a sampler takes the same path for the same seed.
    """
    return rho.astype(np.float32).astype(float)


@dataclass(frozen=True)
class _Group:
    """Origins that share a pass, and the window that it reads."""

    origins: np.ndarray
    window: Window
    blocks: int
    gaps: bool


def visit_fields(
    source: Source,
    origins: np.ndarray,
    reach_km: float,
    blocks: int,
    visit: Callable[[CorrelationField], object],
    progress: Progress,
) -> None:
    """Call ``visit`` with each origin's field, in ascending order and in as few passes as memory allows.

    Each field covers at least ``reach_km`` around its origin, and keeps its sums in ``blocks`` equal blocks of time.
    """
    blocks = min(blocks, source.steps)
    waiting = np.sort(origins)
    gaps = False
    while waiting.size:
        group = _next_group(source, waiting, reach_km, blocks, gaps)
        done = origins.size - waiting.size
        stage = progress.part(done / origins.size, (done + group.origins.size) / origins.size)
        try:
            _visit_group(source, group, visit, stage)
        except GapsFound:
            progress.info(GapsFound.NOTICE)
            gaps = True
        else:
            waiting = waiting[group.origins.size :]


def _visit_group(
    source: Source, group: _Group, visit: Callable[[CorrelationField], object], progress: Progress
) -> None:
    """One pass, and a visit to each of its fields. The sums are freed on return, before the next group's are made."""
    field_pass = FieldPass(source, group.origins, group.window, group.blocks, group.gaps)
    field_pass.run(progress.part(0.0, _PASS_SHARE))

    visiting = progress.part(_PASS_SHARE, 1.0)
    for index, origin in enumerate(group.origins.tolist()):
        field = CorrelationField(
            places=source.places,
            origin=origin,
            window=group.window,
            least_steps=least_shared_steps(source.steps),
            pair_sums=field_pass.pair_sums_of(index),
            cell_sums=field_pass.cell_sums,
            gaps=group.gaps,
        )
        visit(field)
        visiting.update((index + 1) / group.origins.size)


def _next_group(source: Source, waiting: np.ndarray, reach_km: float, blocks: int, gaps: bool) -> _Group:
    """Cut the waiting origins into the fewest equal groups whose sums fit in memory, and return the first."""
    count = waiting.size
    while True:
        origins = waiting[:count]
        window = source.places.window_around(origins, reach_km)
        needed_bytes = bytes_of_sums(count, window, blocks, gaps)
        if count == 1:
            _require_room_for_one(needed_bytes, source.memory)
        if count == 1 or needed_bytes <= source.memory.sums_bytes:
            return _Group(origins, window, blocks, gaps)
        groups = math.ceil(waiting.size / count * _MORE_GROUPS)
        count = min(count - 1, math.ceil(waiting.size / groups))


def _require_room_for_one(needed_bytes: int, memory: Memory) -> None:
    """A single origin cannot be split further, so it may overdraw the budget, up to a point."""
    if needed_bytes > memory.sums_bytes + OVERDRAFT_BYTES:
        needed_mb = math.ceil(needed_bytes / Memory(megabytes=1).sums_bytes)
        raise ChdError(f"One origin on this grid needs more memory; set `MEMORY_MB` to {needed_mb:,}.")
