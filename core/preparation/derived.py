"""Sources that wrap another source.

To add a step of preparation that changes each value on its own, give a function to ``Mapped``. For anything else,
subclass ``Derived``: set the attributes that the step changes, and write ``slabs`` in terms of ``inner.slabs``.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Callable

import numpy as np

from ..progress import Progress
from ..series.slabs import Slab
from ..series.source import RawSource, Source
from ..space.window import Window


class Derived(Source):
    """A source that starts out with every attribute that ``Source`` declares, as the ``inner`` one has it."""

    def __init__(self, inner: Source) -> None:
        self.inner = inner
        for attribute in Source.__annotations__:
            setattr(self, attribute, getattr(inner, attribute))
        # A copy, so that what is added to this record does not appear in the inner one.
        self.record = dict(inner.record)

    @property
    def raw(self) -> RawSource:
        return self.inner.raw

    def get_ready(self, window: Window, progress: Progress) -> Progress:
        return self.inner.get_ready(window, progress)


class Mapped(Derived):
    """The same places and times, with other values.

    ``change`` takes a slab and its window, and returns a new array in ``units``, shaped like the slab's values.
    """

    def __init__(self, inner: Source, change: Callable[[Slab, Window], np.ndarray], units: str) -> None:
        super().__init__(inner)
        self.units = units
        self._change = change

    def slabs(self, window: Window, steps: np.ndarray, progress: Progress) -> Iterator[Slab]:
        for slab in self.inner.slabs(window, steps, progress):
            yield Slab(slab.steps, self._change(slab, window))
