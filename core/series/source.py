"""What every input becomes: places, and slabs of values in order of time."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping

import numpy as np

from ..errors import ChdError
from ..progress import Progress
from ..space.grid import Grid
from ..space.places import Places
from ..space.window import Window
from ..threads import one_ahead
from .memory import Memory
from .slabs import Slab
from .times import Times


class Source(ABC):
    name: str
    places: Places
    times: Times
    units: str
    memory: Memory
    #: What was read, as the user would name it: "ssrd", "u100,v100", or a table's columns.
    variable: str
    #: The variable's names in the input, which may tell its height or that it is sunlight.
    description: str
    #: The units and description of all that VARIABLE could name.
    offered: Mapping[str, tuple[str, str]]
    #: What was read and how it was prepared, for the outputs' metadata. No logic may depend on it.
    record: dict[str, str]
    #: Where a worker can open the same input; empty for an object in memory.
    path = ""
    #: Reading one step costs about as much as reading this many around it.
    chunk_steps = 1
    #: The choice of CONVERT that the values have been through.
    conversion = "none"
    #: Each step sums up several of the input's.
    is_aggregated = False
    #: The values are anomalies: the daily and yearly cycles have been subtracted.
    is_deseasonalised = False

    @property
    def steps(self) -> int:
        return len(self.times)

    @property
    def grid(self) -> Grid:
        if not isinstance(self.places, Grid):
            raise ChdError(f"{self.name} is a table, and this needs a grid; for stations, run `chd:points`.")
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

    #: The values are the speed of an eastward and a northward component.
    has_components: bool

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
