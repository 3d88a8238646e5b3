"""How progress, messages and cancellation pass between the core and its caller."""

from __future__ import annotations

import inspect
import warnings
from dataclasses import dataclass, replace
from types import FrameType
from typing import Callable

from .errors import Cancelled


def _ignore(_: object) -> None:
    """The default listener."""


def _never() -> bool:
    return False


def _python_warning(message: str) -> None:
    """Warn in the name of the caller's own line, which is the first on the stack that is outside the core."""
    frame: FrameType | None = inspect.currentframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith((f"{__package__}.", "contextlib")):
        frame = frame.f_back
        level += 1
    warnings.warn(message, stacklevel=level)


@dataclass(frozen=True)
class Progress:
    """Callbacks for long work. By default it is silent, except that warnings become Python warnings.

    Parameters
    ----------
    on_fraction : callable, optional
        Is called with the share of the work that is done, from 0 to 1.
    info : callable, optional
        Is called with each line of the log, such as what was read. ``print`` will do.
    warn : callable, optional
        Is called with each warning. By default it becomes a Python warning.
    is_cancelled : callable, optional
        Is asked several times a second. Once it returns True, the work stops with ``Cancelled``.
    """

    on_fraction: Callable[[float], object] = _ignore
    info: Callable[[str], object] = _ignore
    warn: Callable[[str], object] = _python_warning
    is_cancelled: Callable[[], bool] = _never

    def check(self) -> None:
        """Raise ``Cancelled`` if the caller has asked to stop."""
        if self.is_cancelled():
            raise Cancelled

    def update(self, fraction: float) -> None:
        """Report the share of the work that is done, after a ``check``."""
        self.check()
        self.on_fraction(fraction)

    def part(self, start: float, stop: float) -> Progress:
        """The same callbacks, for a stage whose 0 to 1 is ``start`` to ``stop`` of this one."""
        return replace(self, on_fraction=lambda done: self.on_fraction(start + done * (stop - start)))


def muted(progress: Progress) -> Progress:
    """The same progress and cancelling, without the messages: for work whose messages the user gets elsewhere."""
    return replace(progress, info=_ignore, warn=_ignore)


def respelling(progress: Progress, spell: Callable[[str], str]) -> Progress:
    """The same callbacks, with the options in each message spelled as one front end does (see ``wording``)."""
    return replace(
        progress,
        info=lambda message: progress.info(spell(message)),
        warn=lambda message: progress.warn(spell(message)),
    )
