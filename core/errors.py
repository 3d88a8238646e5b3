"""The errors that the core raises on purpose."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any


class ChdError(Exception):
    """Something the user can mend. The text names the cause and the remedy."""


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
    if value not in choices:
        raise ChdError(f"{parameter} cannot be '{value}'; choose one of {', '.join(choices)}.")


def require_whole(parameter: str, value: float, least: int) -> None:
    if not (value >= least and float(value).is_integer()):
        raise ChdError(f"{parameter} is {value}; give a whole number of at least {least}.")
