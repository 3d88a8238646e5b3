"""What every input becomes: places, times, and slabs of values in order of time.

A reader makes a ``RawSource``. Each step of preparation wraps that in another ``Source`` (see
``preparation.derived``). Code that computes calls ``stream``, and knows neither the file's format nor the steps.
"""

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
from .offered import OfferedVariable
from .slabs import Slab
from .stated_periods import StatedPeriods
from .times import Times


class Source(ABC):
    """One quantity at fixed places and times, which can be read any number of times but is not held whole.

    Declare every attribute here with its type: a wrapping source takes over all that are so declared.
    """

    #: How messages name the input, such as its file name.
    name: str
    places: Places
    times: Times
    #: Of the values, as the input spells them; empty if unknown.
    units: str
    memory: Memory
    #: What was read, as the user would name it: "ssrd", "u100,v100", or a table's columns.
    variable: str
    #: The variable's names in the input, which may tell its height or that it is sunlight.
    description: str
    #: All that VARIABLE could name, by that name.
    offered: Mapping[str, OfferedVariable]
    #: What was read and how it was prepared, for the outputs' metadata. No logic may depend on it.
    record: dict[str, str]
    #: Where a worker can open the same input; empty for an object in memory.
    path: str = ""
    #: The file stores this many steps together, so that reading one costs about as much as reading them all.
    chunk_steps: int = 1
    #: The choice of CONVERT that the values have been through.
    conversion: str = "none"
    #: Each step sums up several of the input's.
    is_aggregated: bool = False
    #: The values are anomalies: the daily and yearly cycles have been subtracted.
    is_deseasonalised: bool = False
    #: What the input says of the time that each value covers. Both this and the next are by raw step.
    stated_periods: StatedPeriods = StatedPeriods()
    #: What each value covers instead, once running totals have been turned into each step's own amount.
    differenced_periods: StatedPeriods | None = None

    @property
    def steps(self) -> int:
        """The number of time steps."""
        return len(self.times)

    @property
    def grid(self) -> Grid:
        """The places, for work that needs them to be a grid. A table is refused."""
        if not isinstance(self.places, Grid):
            raise ChdError(
                f"{self.name} is a table, and this needs a grid; "
                "give gridded data, or use `chd:points` to find the CHD of stations."
            )
        return self.places

    @property
    @abstractmethod
    def raw(self) -> RawSource:
        """The source before any preparation."""

    @abstractmethod
    def slabs(self, window: Window, steps: np.ndarray, progress: Progress) -> Iterator[Slab]:
        """The window's values at these ascending steps, in slabs of at most ``memory.slab_steps``.

        This is what a source implements, and what a wrapping source calls. All others call ``stream``.
        """

    def get_ready(self, window: Window, progress: Progress) -> Progress:
        """Do what must precede a pass over this window, and return the part of the progress that is left."""
        return progress

    def stream(
        self, window: Window, progress: Progress, steps: np.ndarray | None = None, read_ahead: bool = True
    ) -> Iterator[Slab]:
        """One pass over the window, by default at all steps, which reports progress and heeds a cancel.

        With ``read_ahead``, another thread reads the next slab while the caller works on this one.
        """
        if steps is None:
            steps = np.arange(self.steps)
        progress = self.get_ready(window, progress)
        slabs = self.slabs(window, steps, progress)

        steps_done = 0
        # Only this loop may hold one_ahead's generator, so that a cancel ends its thread before the files close.
        for slab in one_ahead(slabs) if read_ahead else slabs:
            yield slab
            steps_done += slab.steps.size
            progress.update(steps_done / steps.size)


class RawSource(Source):
    """One variable as read, or the speed sqrt(u^2 + v^2) of two wind components."""

    #: The values are the speed of an eastward and a northward component.
    has_components: bool

    @property
    def raw(self) -> RawSource:
        return self

    @abstractmethod
    def components(self, window: Window, steps: np.ndarray, progress: Progress) -> Iterator[tuple[np.ndarray, ...]]:
        """Runs of (values,) or of (eastward, northward), each [step, position in the window]."""

    def slabs(self, window: Window, steps: np.ndarray, progress: Progress) -> Iterator[Slab]:
        start = 0
        for components in self.components(window, steps, progress):
            stop = start + len(components[0])
            yield Slab(steps[start:stop], _value_or_speed(components))
            start = stop


def _value_or_speed(components: tuple[np.ndarray, ...]) -> np.ndarray:
    if len(components) == 1:
        return components[0]
    eastward, northward = components
    return np.hypot(eastward, northward)
