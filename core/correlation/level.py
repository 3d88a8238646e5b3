"""The level: the correlation whose distance is sought, 0.5 for the CHD proper."""

from __future__ import annotations

from ..errors import ChdError


def require_level(level: float) -> None:
    """Refuse a level that a curve falling from 1 towards 0 would never cross."""
    if not 0.0 < level < 1.0:
        raise ChdError(f"Set `LEVEL` to a correlation above 0 and below 1, not {level}.")
