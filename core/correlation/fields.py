"""Correlation fields: each origin's correlation with the cells around it, from one pass for many origins.

The sums are float64 and the correlations are rounded to float32. That hides the order of summation, which
changes with the other origins and with MEMORY_MB, and to which a sampler's path would be sensitive.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Callable, cast

import numpy as np
from numpy.typing import ArrayLike

from ..errors import ChdError
from ..product import product, warn_if_slow
from ..progress import Progress
from ..series.memory import OVERDRAFT_BYTES
from ..series.source import Source
from ..space.grid import Grid
from ..space.places import Places
from ..space.window import Window
from ..threads import THREADS
from .record_checks import least_shared_steps
from .sums import Centring, GapsFound, add_pair_sums, pearson, sums_per_pair

#: Values converted at a time: few enough to stay in the processor's cache for their product.
_VALUES_AT_ONCE = 2**19


class OutOfReach(Exception):
    """An estimator needs cells beyond the window that was read."""


@dataclass(frozen=True)
class CorrelationField:
    places: Places
    origin: int
    window: Window
    least_steps: int
    #: [block of time, kind of sum, cell]
    pair_sums: np.ndarray
    #: [block of time, (n, Σx, Σx²), cell]; unused where the pairs have all six sums.
    cell_sums: np.ndarray

    @property
    def grid(self) -> Grid:
        return cast(Grid, self.places)

    def _sums(self, cells: np.ndarray, weights: np.ndarray) -> list[np.ndarray]:
        """The six sums as [row of weights, cell], where each row weighs the blocks of time."""
        positions = self.window.position(cells)
        if (positions < 0).any():
            raise OutOfReach

        def weighed(sums: np.ndarray, where: np.ndarray) -> list[np.ndarray]:
            return [product(weights, kind) for kind in sums[:, :, where].swapaxes(0, 1)]

        pair = weighed(self.pair_sums, positions)
        if len(pair) > 1:
            return pair
        n, x, xx = weighed(self.cell_sums, np.append(positions, self.window.position(self.origin)))
        return [pair[0], n[:, :-1], x[:, -1:], x[:, :-1], xx[:, -1:], xx[:, :-1]]

    def at(self, cells: ArrayLike) -> np.ndarray:
        """The correlation with these cells; NaN where there is none."""
        rho = pearson(self._sums(np.ravel(cells), np.ones((1, len(self.pair_sums)))), self.least_steps)
        return rho.astype(np.float32).astype(float).reshape(np.shape(cells))

    def leaving_out_blocks(self, cells: np.ndarray) -> np.ndarray:
        """[block, cell]: the correlations without each block of time in which the origin has data."""
        blocks = np.eye(len(self.pair_sums))
        used = self._sums(np.array([self.origin]), blocks)[1][:, 0] > 0
        rho = pearson(self._sums(cells, 1.0 - blocks[used]), least_steps=3)
        return np.where(np.isnan(self.at(cells)), np.nan, rho.astype(np.float32).astype(float))


def visit_fields(
    source: Source,
    origins: np.ndarray,
    reach_km: float,
    blocks: int,
    visit: Callable[[CorrelationField], object],
    progress: Progress,
) -> None:
    """Call ``visit`` with each origin's field, in as few passes as memory allows."""
    blocks = min(blocks, source.steps)
    waiting, gaps = np.sort(origins), False
    while waiting.size:
        group, window = _next_group(source, waiting, reach_km, blocks, gaps)
        done = origins.size - waiting.size
        stage = progress.part(done / origins.size, (done + group.size) / origins.size)
        try:
            sums = _one_pass(source, group, window, blocks, gaps, stage.part(0.0, 0.8))
        except GapsFound:
            progress.info(GapsFound.NOTICE)
            gaps = True
            continue
        least_steps = least_shared_steps(source.steps)
        for index, origin in enumerate(group.tolist()):
            own = sums[0][..., index, :].reshape(blocks, sums_per_pair(gaps), -1)
            visit(CorrelationField(source.places, origin, window, least_steps, own, sums[1]))
            stage.update(0.8 + 0.2 * (index + 1) / group.size)
        del sums, own  # or they would live on beside the next group's
        waiting = waiting[group.size :]


def _next_group(
    source: Source, waiting: np.ndarray, reach_km: float, blocks: int, gaps: bool
) -> tuple[np.ndarray, Window]:
    """The first of the fewest equal groups whose sums fit in memory."""
    budget, count = source.memory.sums_bytes, waiting.size
    while True:
        window = source.places.window_around(waiting[:count], reach_km)
        needed = 8 * window.size * blocks * (count * sums_per_pair(gaps) + 3)
        if needed <= budget + (OVERDRAFT_BYTES if count == 1 else 0):
            return waiting[:count], window
        if count == 1:
            raise ChdError(
                f"One origin on this grid needs more memory; set `MEMORY_MB` to {math.ceil(needed / 2**19):,}."
            )
        count = min(count - 1, math.ceil(waiting.size / math.ceil(waiting.size / count * 1.1)))


def _one_pass(
    source: Source, origins: np.ndarray, window: Window, blocks: int, gaps: bool, progress: Progress
) -> tuple[np.ndarray, np.ndarray]:
    """The pairs' sums as [block, kind, strip of cells, origin, cell], in which products are fastest, and the cells'."""
    strips = math.ceil(window.size * max(source.memory.slab_steps(window.size), 128) / _VALUES_AT_ONCE)
    width = math.ceil(window.size / strips)
    pair_sums = np.zeros((blocks, sums_per_pair(gaps), strips, origins.size, width))
    cell_sums = np.zeros((blocks, 3, window.size))
    warn_if_slow(2.0 * pair_sums[0].size * source.steps, progress)
    centring, positions = Centring(window.size, gaps), window.position(origins)
    for block, values in _by_block(source, window, blocks, progress):
        values = centring.admit(values)
        if not len(values):
            continue
        at_origins = centring.factors(values[:, positions] - centring.shift[positions])
        for strip, start in enumerate(range(0, window.size, width)):
            progress.check()
            cells = slice(start, start + width)
            anomaly = values[:, cells].astype(float)
            anomaly -= centring.shift[cells]
            add_pair_sums(pair_sums[block, :, strip, :, : anomaly.shape[1]], at_origins, centring.factors(anomaly))
            if not gaps:
                cell_sums[block, 0, cells] += len(anomaly)
                cell_sums[block, 1, cells] += anomaly.sum(axis=0)
                cell_sums[block, 2, cells] += np.einsum("tc,tc->c", anomaly, anomaly)
    return pair_sums, cell_sums


def _by_block(source: Source, window: Window, blocks: int, progress: Progress) -> Iterator[tuple[int, np.ndarray]]:
    """The record's slabs, cut where one of the equal blocks of time ends."""
    edges = np.arange(blocks + 1) * source.steps // blocks
    # On two cores, a reading thread would stall the two that share each of these products.
    for slab in source.stream(window, progress, read_ahead=THREADS > 2):
        cuts = np.clip(edges - slab.steps[0], 0, len(slab.values))
        for block in np.flatnonzero(np.diff(cuts)):
            yield int(block), slab.values[cuts[block] : cuts[block + 1]]
