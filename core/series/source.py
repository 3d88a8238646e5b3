"""What every input becomes: places, and slabs of values in order of time."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from ..errors import ChdError
from ..progress import Progress
from ..space.grid import Grid
from ..space.places import Places, Window
from ..threads import one_ahead
from .times import Times

#: Longer slabs make no product faster, and would slow the answer to a cancel.
_MOST_SLAB_STEPS = 1024
_MOST_SLAB_VALUES = 24_000_000
#: A value may exist at once as two components, their speed, its conversion, a mask and its square.
_BYTES_PER_SLAB_VALUE = 24
#: What cannot be split may borrow this much of the 500 MB that a run has beside MEMORY_MB.
OVERDRAFT_BYTES = 128 * 2**20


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


def in_lengths(runs: Iterator[np.ndarray], length: int) -> Iterator[np.ndarray]:
    """The same steps, regrouped so that all runs but the last have this length."""
    waiting: list[np.ndarray] = []
    room = length
    for run in runs:
        while len(run):
            waiting.append(run[:room])
            run, room = run[room:], room - len(waiting[-1])
            if not room:
                yield waiting[0] if len(waiting) == 1 else np.concatenate(waiting)
                waiting, room = [], length
    if waiting:
        yield waiting[0] if len(waiting) == 1 else np.concatenate(waiting)


def warn_of_marks(name: str, values: np.ndarray, progress: Progress) -> bool:
    """Of numbers that usually stand for a missing value, though the input does not say so."""
    low = values[values < -99]
    marks = low[np.isin(low.astype(np.float32), np.array([-999, -9999, -999.9, -9999.9, -99999, -99.9, -99.99], "f4"))]
    # Among many other such values, it is a real one.
    if is_likely := 2 * marks.size > low.size:
        progress.warn(f"{name} holds {marks[0]:g}, which often marks a missing value; if so, set VALID_MIN above it.")
    return is_likely


class Source(ABC):
    name: str
    places: Places
    times: Times
    units: str
    memory: Memory
    #: The variable's names in the input, which may tell its height or that it is sunlight.
    description: str
    #: The units and description of all that VARIABLE could name.
    offered: Mapping[str, tuple[str, str]]
    #: What was read and how it was prepared, for the outputs' metadata.
    record: dict[str, str]
    #: Where a worker can open the same input; empty for an object in memory.
    path = ""
    #: Reading one step costs about as much as reading this many around it.
    chunk_steps = 1

    @property
    def steps(self) -> int:
        return len(self.times)

    @property
    def grid(self) -> Grid:
        if not isinstance(self.places, Grid):
            raise ChdError(f"{self.name} is a table, and this needs a grid; for stations, use chd:points.")
        return self.places

    @property
    @abstractmethod
    def raw(self) -> RawSource:
        """The source before any preparation."""

    @abstractmethod
    def slabs(self, window: Window, steps: np.ndarray, progress: Progress) -> Iterator[Slab]:
        """These ascending steps, in slabs of at most ``memory.slab_steps``."""

    def get_ready(self, window: Window, progress: Progress) -> Progress:
        """Do what must precede a pass over this window, and return the part of the progress that is left."""
        return progress

    def stream(
        self, window: Window, progress: Progress, steps: np.ndarray | None = None, read_ahead: bool = True
    ) -> Iterator[Slab]:
        """One pass, by default over the whole record, with progress. The next slab is read while the caller works."""
        steps = np.arange(self.steps) if steps is None else steps
        progress = self.get_ready(window, progress)
        slabs, done = self.slabs(window, steps, progress), 0
        for slab in one_ahead(slabs) if read_ahead else slabs:
            yield slab
            done += slab.steps.size
            progress.update(done / steps.size)


class RawSource(Source):
    """One variable as read, or the speed of two wind components."""

    @property
    def raw(self) -> RawSource:
        return self

    @abstractmethod
    def components(self, window: Window, steps: np.ndarray, progress: Progress) -> Iterator[tuple[np.ndarray, ...]]:
        """Runs of one or two arrays of [step, cell]."""

    def slabs(self, window: Window, steps: np.ndarray, progress: Progress) -> Iterator[Slab]:
        done = 0
        for values in self.components(window, steps, progress):
            yield Slab(steps[done : done + len(values[0])], values[0] if len(values) == 1 else np.hypot(*values))
            done += len(values[0])
