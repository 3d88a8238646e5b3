"""What every input becomes: places, and slabs of values in order of time."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from ..progress import Progress
from .grid import Grid
from .places import Window

#: Longer slabs make no product faster, and would slow the answer to a cancel.
_MOST_SLAB_STEPS = 1024
_MOST_SLAB_VALUES = 24_000_000
#: A value may exist at once as two components, their speed, its conversion, a mask and its square.
_BYTES_PER_SLAB_VALUE = 24


@dataclass(frozen=True)
class Memory:
    """How MEMORY_MB is shared out."""

    megabytes: int

    @property
    def sums_bytes(self) -> int:
        """For what a pass accumulates."""
        return self.megabytes * 2**20 // 2

    @property
    def chunk_bytes(self) -> int:
        """For decompressed chunks that wait to be handed out as slabs."""
        return self.megabytes * 2**20 // 4

    def slab_steps(self, cells: int) -> int:
        values = min(self.megabytes * 2**20 // 4 // _BYTES_PER_SLAB_VALUE, _MOST_SLAB_VALUES)
        return max(1, min(values // cells, _MOST_SLAB_STEPS))


@dataclass(frozen=True)
class Slab:
    steps: np.ndarray
    #: Steps by the window's cells, NaN where missing. Possibly the caller's own array: never write to it.
    values: np.ndarray


class Source(ABC):
    name: str
    places: Grid
    steps: int
    units: str
    memory: Memory
    #: What was read and how it was prepared, for the outputs' metadata.
    record: dict[str, str]

    #: Where a worker can open the same input; empty for an object in memory.
    path = ""
    #: Reading one step costs about as much as reading this many around it.
    chunk_steps = 1

    @abstractmethod
    def slabs(self, window: Window, steps: np.ndarray, progress: Progress) -> Iterator[Slab]:
        """These ascending steps, in slabs of at most ``memory.slab_steps``."""

    def stream(self, window: Window, progress: Progress, steps: np.ndarray | None = None) -> Iterator[Slab]:
        """One pass, by default over the whole record, with progress. The next slab is read while the caller works."""
        steps = np.arange(self.steps) if steps is None else steps
        slabs, done = self.slabs(window, steps, progress), 0
        with ThreadPoolExecutor(1) as reader:
            coming = reader.submit(next, slabs, None)
            while slab := coming.result():
                coming = reader.submit(next, slabs, None)
                yield slab
                done += slab.steps.size
                progress.update(done / steps.size)
