"""How progress, messages and cancellation pass between the core and its caller."""

from __future__ import annotations

import warnings
from dataclasses import dataclass, replace
from typing import Callable

from .errors import Cancelled


def _ignore(_: object) -> None:
    """The default listener."""


@dataclass(frozen=True)
class Progress:
    """Callbacks for long work. By default it is silent, except that warnings become Python warnings."""

    on_fraction: Callable[[float], object] = _ignore
    info: Callable[[str], object] = _ignore
    warn: Callable[[str], object] = warnings.warn
    is_cancelled: Callable[[], bool] = lambda: False

    def check(self) -> None:
        """Raise ``Cancelled`` if the caller has asked to stop."""
        if self.is_cancelled():
            raise Cancelled

    def update(self, fraction: float) -> None:
        self.check()
        self.on_fraction(fraction)

    def part(self, start: float, stop: float) -> Progress:
        """The same callbacks, for a stage whose 0 to 1 is ``start`` to ``stop`` of this one."""
        return replace(self, on_fraction=lambda done: self.on_fraction(start + done * (stop - start)))
