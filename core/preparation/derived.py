"""The base of sources that wrap another, and the kind that changes each value alone."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Callable

import numpy as np

from ..progress import Progress
from ..series.slabs import Slab
from ..series.source import RawSource, Source
from ..space.window import Window


class Derived(Source):
    def __init__(self, inner: Source) -> None:
        self.inner = inner
        self.name, self.path, self.places, self.memory = inner.name, inner.path, inner.places, inner.memory
        self.times, self.chunk_steps, self.units = inner.times, inner.chunk_steps, inner.units
        self.description, self.offered, self.record = inner.description, inner.offered, dict(inner.record)
        self.variable = inner.variable
        self.conversion = inner.conversion
        self.is_aggregated = inner.is_aggregated
        self.is_deseasonalised = inner.is_deseasonalised

    @property
    def raw(self) -> RawSource:
        return self.inner.raw


class Mapped(Derived):
    """``change`` takes a slab's values, its steps and its window, and returns new values."""

    def __init__(
        self, inner: Source, change: Callable[[np.ndarray, np.ndarray, Window], np.ndarray], units: str
    ) -> None:
        super().__init__(inner)
        self._change, self.units = change, units

    def slabs(self, window: Window, steps: np.ndarray, progress: Progress) -> Iterator[Slab]:
        for slab in self.inner.slabs(window, steps, progress):
            yield Slab(slab.steps, self._change(slab.values, slab.steps, window))
