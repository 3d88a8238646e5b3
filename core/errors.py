"""The errors that the core raises on purpose, and the checks of options that many modules share."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

from .wording import spelled_for_python, with_options_renamed


class ChdError(Exception):
    """Something that the user can mend. The text names the cause and the remedy."""

    def __init__(self, message: object = "", *details: object) -> None:
        #: With the options in backticks, so that each front end can spell them its own way (see ``wording``).
        self.message = str(message)
        super().__init__(spelled_for_python(self.message), *details)

    def renamed(self, **new_names: str) -> ChdError:
        """The same fault, for a caller that offers some options under other names, as ``ORIGINS="PLACES"``."""
        return ChdError(with_options_renamed(self.message, new_names))


class Cancelled(ChdError):
    """The caller asked for the work to stop."""

    def __init__(self, message: str = "Cancelled; nothing was written.") -> None:
        super().__init__(message)


class NeedsChoice(ChdError):
    """The input is ambiguous. ``example`` holds reading options that would settle it."""

    def __init__(self, message: str, example: Mapping[str, Any] | None = None) -> None:
        super().__init__(message)
        self.example = example or {}


def require_choice(parameter: str, value: object, choices: Collection[str]) -> None:
    """Refuse a value that is not among the choices. ``parameter`` is the Processing name, without backticks."""
    if value not in choices:
        raise ChdError(f"'{value}' is not a choice for `{parameter}`; choose one of {', '.join(choices)}.")


def require_whole(parameter: str, value: float, least: int) -> None:
    """Refuse a fraction, or a number under ``least``. ``parameter`` is the Processing name, without backticks."""
    if not (value >= least and float(value).is_integer()):
        raise ChdError(f"`{parameter}` needs a whole number of at least {least}, not {value}.")
