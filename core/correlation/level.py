"""The correlation whose distance is sought."""

from __future__ import annotations

from ..errors import ChdError


def require_level(level: float) -> None:
    if not 0.0 < level < 1.0:
        raise ChdError(f"`LEVEL` is {level}; give a correlation above 0 and below 1.")
