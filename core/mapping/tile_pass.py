"""One float32 pass over time that correlates a group of tiles with the tiles around them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..correlation.record_checks import least_shared_steps
from ..correlation.sums import Centring, add_pair_sums, pearson, sums_per_pair
from ..progress import Progress
from ..series.source import Source
from ..threads import THREADS, in_threads
from .tiles import TileTask, cells_of

#: A variance under this share of the mean square is float32's rounding.
_ROUNDING = 2e-6


@dataclass(frozen=True)
class Neighbourhood:
    """The correlations of some origins with the cells around them."""

    origins: np.ndarray
    #: [slot, origin]. The last two rows are NaN, for off the grid, and infinity, for not computed.
    rho: np.ndarray
    #: The slot of each cell of the grid, and of cell -1, which is off it.
    slots: np.ndarray

    def at(self, cells: np.ndarray, origin_index: np.ndarray) -> np.ndarray:
        return self.rho.ravel().take(self.slots.take(cells) * self.origins.size + origin_index)


class TilePass:
    """Cells are packed part by part, a part being a tile's origins or its other cells.

    Neighbouring parts then lie together, so that one product covers a whole run of them, and each pair of
    parts is multiplied once.
    """

    def __init__(self, source: Source, tasks: list[TileTask], gaps: bool) -> None:
        self._source, self._gaps = source, gaps
        origins = {task.tile: task.origins for task in tasks}
        parts: list[np.ndarray] = []
        parts_of_tile: dict[int, range] = {}
        for tile in np.unique(np.concatenate([task.reached for task in tasks])).tolist():
            cells, first = cells_of(source.grid, tile), len(parts)
            halves = [origins[tile], np.setdiff1d(cells, origins[tile])] if tile in origins else [cells]
            parts += [half for half in halves if half.size]
            parts_of_tile[tile] = range(first, len(parts))
        self._cells = np.concatenate(parts)
        self._edges = np.cumsum([0] + [part.size for part in parts]).tolist()
        self._own_part = {task.tile: parts_of_tile[task.tile][0] for task in tasks}
        self._needed = {
            self._own_part[task.tile]: [part for tile in task.reached.tolist() for part in parts_of_tile[tile]]
            for task in tasks
        }

        partners: dict[int, set[int]] = {part: set() for part in self._needed}
        for part, others in self._needed.items():
            for other in others:
                low, high = sorted((part, other)) if other in partners else (part, other)
                partners[low].add(high)
        #: A run of cells, a part's origins, and their sums as [kind, cell of the run, origin].
        self._products: list[tuple[slice, slice, np.ndarray]] = []
        self._rho_of_parts: dict[tuple[int, int], np.ndarray] = {}
        for part, theirs in partners.items():
            ordered = np.array(sorted(theirs))
            for run in np.split(ordered, np.flatnonzero(np.diff(ordered) > 1) + 1):
                start, stop, own = self._edges[run[0]], self._edges[run[-1] + 1], self._span(part)
                sums = np.zeros((sums_per_pair(gaps), stop - start, own.stop - own.start), dtype=np.float32)
                self._products.append((slice(start, stop), own, sums))
                for other in run.tolist():
                    self._rho_of_parts[other, part] = sums[
                        0, self._edges[other] - start : self._edges[other + 1] - start
                    ]
        self._means = self._buffer = np.empty(0)

    def _span(self, part: int) -> slice:
        return slice(self._edges[part], self._edges[part + 1])

    def run(self, progress: Progress) -> None:
        source, window = self._source, self._source.grid.window_of(self._cells)
        positions, centring = window.position(self._cells), Centring(window.size, self._gaps)
        cell_sums, unit = np.zeros((3, self._cells.size)), 0.0
        for slab in source.stream(window, progress):
            values = centring.admit(slab.values)
            if not len(values):
                continue
            shift = centring.shift[positions].astype(values.dtype)
            unit = unit or _unit(shift)
            factors = centring.factors(self._packed(values, positions, shift, unit or 1.0))
            cell_sums[0] += factors[1].sum(axis=1) if self._gaps else len(values)
            cell_sums[1] += factors[0].sum(axis=1)
            cell_sums[2] += np.einsum("ct,ct->c", factors[0], factors[0])
            for run, own, sums in self._products:
                progress.check()
                add_pair_sums(sums, [factor[run].T for factor in factors], [factor[own].T for factor in factors])
            del factors

        self._buffer = np.empty(0)
        count, x, xx = cell_sums.astype(np.float32)
        with np.errstate(invalid="ignore"):
            self._means = centring.shift[positions] + (unit or 1.0) * cell_sums[1] / cell_sums[0]
        for run, own, sums in self._products:
            progress.check()
            six = sums if self._gaps else (sums[0], count[0], x[run, None], x[own], xx[run, None], xx[own])
            sums[0] = pearson(list(six), least_shared_steps(source.steps), _ROUNDING)

    def _packed(self, values: np.ndarray, positions: np.ndarray, shift: np.ndarray, unit: float) -> np.ndarray:
        """Anomalies as [cell, step]. In short runs of cells, the transposition stays in the processor's cache."""
        if self._buffer.shape[1:] != (len(values),):  # fresh memory for each slab would cost as much as filling it
            self._buffer = np.empty((positions.size, len(values)), dtype=np.float32)
        packed = self._buffer

        def pack(starts: np.ndarray) -> None:
            for span in (slice(start, start + 256) for start in starts.tolist()):
                np.subtract(values.T[positions[span]], shift[span, None], out=packed[span])

        list(in_threads(pack, np.array_split(np.arange(0, positions.size, 256), THREADS if packed.size > 2**20 else 1)))
        return packed if unit == 1.0 else np.divide(packed, unit, out=packed)

    def means(self, task: TileTask) -> np.ndarray:
        """Each origin's mean over time."""
        return self._means[self._span(self._own_part[task.tile])]

    def neighbourhood(self, task: TileTask) -> Neighbourhood:
        part, known = self._own_part[task.tile], self._rho_of_parts
        others = self._needed[part]
        blocks = [known[other, part] if (other, part) in known else known[part, other].T for other in others]
        cells = np.concatenate([self._cells[self._span(other)] for other in others])
        slots = np.full(self._source.grid.size + 1, cells.size + 1, dtype=np.int32)
        slots[cells], slots[-1] = np.arange(cells.size), cells.size
        ends = np.repeat(np.array([[np.nan], [np.inf]], dtype=np.float32), task.origins.size, axis=1)
        return Neighbourhood(task.origins, np.ascontiguousarray(np.concatenate([*blocks, ends])), slots)


def _unit(shift: np.ndarray) -> float:
    """A divisor that keeps sums of squares within float32's range: 1 for everyday magnitudes."""
    size = float(np.fmax.reduce(np.abs(shift), initial=0.0))
    return 1.0 if 1e-9 < size < 1e12 else size
