"""One float64 pass over time that sums some origins against every cell of a window.

The record is cut into equal blocks of time, and each block has sums of its own, so that a jackknife can leave any
block out afterwards without reading the data again.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from ..product import warn_if_slow
from ..progress import Progress
from ..series.source import Source
from ..space.window import Window
from ..threads import THREADS
from .centring import Centring
from .sums import CellSums, Factors, PairSums, add_pair_sums, factors_of, sums_per_pair, zero_pair_sums

#: Values converted to float64 at a time: few enough to stay in the processor's cache for their product.
_VALUES_PER_STRIP = 2**19
#: Strips are sized for slabs of at least this many steps, so that a strip's sums fit in the cache as well.
_LEAST_STRIP_STEPS = 128
_BYTES_PER_SUM = 8
#: n, Σx and Σx²
_SUMS_PER_CELL = 3
#: With no more cores than this, a thread that reads ahead would stall those that share each product.
_CORES_FOR_PRODUCTS = 2


def bytes_of_sums(origins: int, window: Window, blocks: int, gaps: bool) -> int:
    """The memory that a ``FieldPass`` holds for this many origins."""
    return _BYTES_PER_SUM * window.size * blocks * (origins * sums_per_pair(gaps) + _SUMS_PER_CELL)


class FieldPass:
    """Call ``run``, and then read the sums. In them, x is the origin's series and y the cell's.

    The window's cells are worked through in strips of equal width. The pairs' sums are stored as
    [block, strip, origin, cell of the strip], so that each product adds to one contiguous matrix.
    """

    def __init__(self, source: Source, origins: np.ndarray, window: Window, blocks: int, gaps: bool) -> None:
        self._source = source
        self._window = window
        self._blocks = blocks
        self._gaps = gaps
        self._origin_positions = window.position(origins)
        self._centring = Centring(window.size, gaps)

        slab_steps = max(source.memory.slab_steps(window.size), _LEAST_STRIP_STEPS)
        strips = math.ceil(window.size * slab_steps / _VALUES_PER_STRIP)
        self._strip_width = math.ceil(window.size / strips)
        self._pair_sums = zero_pair_sums((blocks, strips, origins.size, self._strip_width), gaps)
        #: Each is [block, cell of the window]. They stay 0 if there are gaps.
        self.cell_sums = CellSums.zeros(blocks, window.size)

    def run(self, progress: Progress) -> None:
        """Read the record once. Raises ``GapsFound`` if it has gaps that were not expected."""
        sums_per_step = self._pair_sums["xy"][0].size * sums_per_pair(self._gaps)
        warn_if_slow(2.0 * sums_per_step * self._source.steps, progress)  # a multiplication and an addition each
        for block, values in self._slabs_by_block(progress):
            values = self._centring.admit(values)
            if len(values):
                self._add_slab(block, values, progress)

    def pair_sums_of(self, origin_index: int) -> PairSums:
        """One origin's sums, each as [block, cell of the window]. A few unused cells may pad the end."""
        return {name: total[:, :, origin_index].reshape(self._blocks, -1) for name, total in self._pair_sums.items()}

    def _slabs_by_block(self, progress: Progress) -> Iterator[tuple[int, np.ndarray]]:
        """The record's values as [step, cell], each run with its block. A slab is cut where a block ends."""
        block_edges = np.arange(self._blocks + 1) * self._source.steps // self._blocks
        for slab in self._source.stream(self._window, progress, read_ahead=THREADS > _CORES_FOR_PRODUCTS):
            cuts = np.clip(block_edges - slab.steps[0], 0, len(slab.values))
            for block in np.flatnonzero(np.diff(cuts)):
                yield int(block), slab.values[cuts[block] : cuts[block + 1]]

    def _add_slab(self, block: int, values: np.ndarray, progress: Progress) -> None:
        shift = self._centring.shift
        origin_anomaly = values[:, self._origin_positions] - shift[self._origin_positions]
        origin_factors = factors_of(origin_anomaly, self._gaps)
        for strip, start in enumerate(range(0, self._window.size, self._strip_width)):
            progress.check()
            cells = slice(start, start + self._strip_width)
            anomaly = values[:, cells].astype(float)
            anomaly -= shift[cells]
            self._add_pairs(block, strip, origin_factors, anomaly)
            if not self._gaps:
                self.cell_sums.n[block, cells] += len(anomaly)
                self.cell_sums.x[block, cells] += anomaly.sum(axis=0)
                self.cell_sums.xx[block, cells] += np.einsum("tc,tc->c", anomaly, anomaly)

    def _add_pairs(self, block: int, strip: int, origin_factors: Factors, anomaly: np.ndarray) -> None:
        width = anomaly.shape[1]  # the last strip may be narrower
        strip_sums = {name: total[block, strip, :, :width] for name, total in self._pair_sums.items()}
        add_pair_sums(strip_sums, origin_factors, factors_of(anomaly, self._gaps))
