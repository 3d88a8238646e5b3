"""One float32 pass over time that correlates a group of tiles with the tiles around them.

Nearly all of a map's time and memory go here, so slabs are packed into one buffer, the products add in place, and
the correlations overwrite the sums that they come from. ``correlation.sums`` has the formula.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..correlation.centring import Centring
from ..correlation.record_checks import least_shared_steps
from ..correlation.rings import OFF_GRID
from ..correlation.sums import (
    CellSums,
    Factors,
    PairSums,
    SixSums,
    add_pair_sums,
    factors_of,
    pearson,
    sums_per_pair,
    zero_pair_sums,
)
from ..progress import Progress
from ..series.source import Source
from ..threads import THREADS, in_threads
from .tile_packing import Pairing, TilePacking
from .tiles import TileTask

#: In float32 sums, a variance under this share of the mean square is rounding noise.
_FLOAT32_NOISE = 2e-6
#: Between these magnitudes, sums of squares stay well within float32's range, and values need no scaling.
_LEAST_PLAIN_MAGNITUDE = 1e-9
_MOST_PLAIN_MAGNITUDE = 1e12
#: Cells that are transposed at a time: few enough to stay in the processor's cache.
_CELLS_PACKED_AT_ONCE = 256
#: Up to this many values, one thread packs a slab faster than several can be started.
_MOST_VALUES_FOR_ONE_THREAD = 2**20


def bytes_per_pair(gaps: bool) -> int:
    """The memory that a ``TilePass`` holds for each pair of cells."""
    return np.dtype(np.float32).itemsize * sums_per_pair(gaps)


@dataclass(frozen=True)
class Neighbourhood:
    """The correlations of one tile's origins with the cells around them."""

    origins: np.ndarray
    #: [slot, origin]. A slot for each cell that was reached, one of NaN for off the grid, and one of infinity for
    #: all the cells that were not reached.
    rho: np.ndarray
    #: The slot of each cell of the grid. One more entry at the end serves ``OFF_GRID``, which is -1.
    slots: np.ndarray

    def at(self, cells: np.ndarray, origin_index: np.ndarray) -> np.ndarray:
        """The correlation of each cell with an origin, given by its index in ``origins``. The two broadcast.

        It is NaN where there is none or the cell is ``OFF_GRID``, and infinite for a cell outside the neighbourhood.
        """
        # rho[slots[cells], origin_index], but a flat ``take`` is faster.
        return self.rho.ravel().take(self.slots.take(cells) * self.origins.size + origin_index)


@dataclass(frozen=True)
class _Product:
    """The running sums of one ``Pairing``."""

    pairing: Pairing
    #: Where the partners' cells (x) and the origins (y) lie among the packed cells.
    partners: slice
    origins: slice
    #: Each is [partner's cell, origin].
    sums: PairSums


class TilePass:
    """Call ``run``, and then ask for each task's ``neighbourhood`` and ``means``."""

    def __init__(self, source: Source, tasks: list[TileTask], gaps: bool) -> None:
        self._source = source
        self._gaps = gaps
        self._packing = TilePacking(source.grid, tasks)
        self._products = [self._new_product(pairing) for pairing in self._packing.pairings()]
        self._cell_sums = CellSums.zeros(self._packing.cells.size)
        #: [packed cell], once the pass has run.
        self._means = np.empty(0)
        #: By (partner part, part of origins), once the pass has run: correlations as [partner's cell, origin].
        self._rho_of_parts: dict[tuple[int, int], np.ndarray] = {}

    def _new_product(self, pairing: Pairing) -> _Product:
        partners = self._packing.span_of_run(pairing.partners)
        origins = self._packing.span(pairing.origin_part)
        shape = (partners.stop - partners.start, origins.stop - origins.start)
        return _Product(pairing, partners, origins, zero_pair_sums(shape, self._gaps, np.float32))

    def run(self, progress: Progress) -> None:
        """Read the record once. Raises ``GapsFound`` if it has gaps that were not expected."""
        self._sum_record(progress)
        self._turn_sums_into_correlations(progress)

    def means(self, task: TileTask) -> np.ndarray:
        """[origin]: the mean of its series over time."""
        return self._means[self._packing.span(self._packing.origin_part(task))]

    def neighbourhood(self, task: TileTask) -> Neighbourhood:
        """A copy of the task's correlations, gathered into one table."""
        own = self._packing.origin_part(task)
        parts = self._packing.reached_parts(task)
        cells = np.concatenate([self._packing.cells[self._packing.span(part)] for part in parts])
        off_grid_row = np.full((1, task.origins.size), np.nan, dtype=np.float32)
        unreached_row = np.full((1, task.origins.size), np.inf, dtype=np.float32)
        rho = np.concatenate([*(self._rho_between(part, own) for part in parts), off_grid_row, unreached_row])

        off_grid_slot = cells.size
        unreached_slot = cells.size + 1
        slots = np.full(self._source.grid.size + 1, unreached_slot, dtype=np.int32)
        slots[cells] = np.arange(cells.size)
        slots[OFF_GRID] = off_grid_slot
        return Neighbourhood(task.origins, np.ascontiguousarray(rho), slots)

    def _rho_between(self, part: int, origin_part: int) -> np.ndarray:
        """[cell of the part, origin], whichever way round the two were multiplied."""
        if (part, origin_part) in self._rho_of_parts:
            return self._rho_of_parts[part, origin_part]
        return self._rho_of_parts[origin_part, part].T

    def _sum_record(self, progress: Progress) -> None:
        """Add every slab to the sums, and find each cell's mean: shift + scale · Σx / n."""
        window = self._source.grid.window_of(self._packing.cells)
        positions = window.position(self._packing.cells)
        centring = Centring(window.size, self._gaps)
        packer = _SlabPacker(positions)
        for slab in self._source.stream(window, progress):
            values = centring.admit(slab.values)
            if len(values):
                self._add_slab(packer.anomalies(values, centring.shift), progress)

        with np.errstate(invalid="ignore"):
            self._means = centring.shift[positions] + packer.scale * self._cell_sums.x / self._cell_sums.n

    def _add_slab(self, anomaly: np.ndarray, progress: Progress) -> None:
        """``anomaly`` is [packed cell, step]."""
        factors = factors_of(anomaly, self._gaps)  # this also sets the gaps in anomaly to 0
        self._cell_sums.n[:] += factors["present"].sum(axis=1) if self._gaps else anomaly.shape[1]
        self._cell_sums.x[:] += anomaly.sum(axis=1)
        self._cell_sums.xx[:] += np.einsum("ct,ct->c", anomaly, anomaly)
        for product in self._products:
            progress.check()
            add_pair_sums(product.sums, _by_step(factors, product.partners), _by_step(factors, product.origins))

    def _turn_sums_into_correlations(self, progress: Progress) -> None:
        cell_sums = self._cell_sums.astype(np.float32)
        least_steps = least_shared_steps(self._source.steps)
        for product in self._products:
            progress.check()
            xy = product.sums["xy"]
            if self._gaps:
                sums = SixSums(**product.sums)
            else:
                sums = cell_sums.for_pairs(xy, rows=product.partners, cols=product.origins)
            xy[:] = pearson(sums, least_steps, _FLOAT32_NOISE)
            self._file_by_part(product, rho=xy)

    def _file_by_part(self, product: _Product, rho: np.ndarray) -> None:
        """Note which rows of a product's correlations belong to each of its partners. Nothing is copied."""
        first_cell = product.partners.start
        for part in product.pairing.partners:
            span = self._packing.span(part)
            rows = slice(span.start - first_cell, span.stop - first_cell)
            self._rho_of_parts[part, product.pairing.origin_part] = rho[rows]


def _by_step(factors: Factors, cells: slice) -> Factors:
    """Views of some cells of factors that are [cell, step], as [step, cell]."""
    return {name: factor[cells].T for name, factor in factors.items()}


class _SlabPacker:
    """Turns slabs of [step, cell of the window] into float32 anomalies of [packed cell, step]:

        anomaly = (value - shift) / scale

    The scale is 1, unless the data is so large or so small that its squares would leave float32's range.
    """

    def __init__(self, positions: np.ndarray) -> None:
        """``positions`` gives the place in the window of each packed cell."""
        self.scale = 1.0
        self._is_scale_chosen = False
        self._positions = positions
        # Kept from slab to slab, since fresh memory would cost as much as filling it.
        self._buffer = np.empty((positions.size, 0), dtype=np.float32)

    def anomalies(self, values: np.ndarray, shift: np.ndarray) -> np.ndarray:
        """The result is overwritten by the next call. ``shift`` is [cell of the window]."""
        packed_shift = shift[self._positions].astype(values.dtype)
        if not self._is_scale_chosen:
            self._choose_scale(packed_shift)
        if self._buffer.shape[1] != len(values):
            self._buffer = np.empty((self._positions.size, len(values)), dtype=np.float32)

        self._subtract_into_buffer(values, packed_shift)
        if self.scale != 1.0:
            self._buffer /= self.scale
        return self._buffer

    def _choose_scale(self, shift: np.ndarray) -> None:
        """Go by the largest shift. While all are zero or unknown, the choice waits for a later slab."""
        magnitude = float(np.fmax.reduce(np.abs(shift), initial=0.0))
        if magnitude == 0.0:
            return
        self._is_scale_chosen = True
        if not _LEAST_PLAIN_MAGNITUDE < magnitude < _MOST_PLAIN_MAGNITUDE:
            self.scale = magnitude

    def _subtract_into_buffer(self, values: np.ndarray, packed_shift: np.ndarray) -> None:
        def pack(starts: np.ndarray) -> None:
            for start in starts.tolist():
                cells = slice(start, start + _CELLS_PACKED_AT_ONCE)
                np.subtract(values.T[self._positions[cells]], packed_shift[cells, None], out=self._buffer[cells])

        threads = THREADS if self._buffer.size > _MOST_VALUES_FOR_ONE_THREAD else 1
        all_starts = np.arange(0, self._positions.size, _CELLS_PACKED_AT_ONCE)
        list(in_threads(pack, np.array_split(all_starts, threads)))  # the list waits for all of them
