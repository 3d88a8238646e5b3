"""What an input offers to read."""

from __future__ import annotations

from typing import NamedTuple


class OfferedVariable(NamedTuple):
    """Something that VARIABLE can name."""

    name: str
    units: str
    description: str
