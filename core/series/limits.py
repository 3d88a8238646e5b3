"""Sizes past which an input is refused at once. Each is well above what real data brings."""

from __future__ import annotations

from ..errors import ChdError

LIMITS = {
    "files": 50_000,
    "time steps": 10_000_000,
    "grid cells": 50_000_000,
    "columns": 20_000,
    "table cells": 50_000_000,
    "values to make": 100_000_000,
    "bytes of table": 2_000_000_000,
    "bytes when unpacked": 500_000_000_000,
}


def require_within(name: str, count: int, what: str) -> None:
    if count > LIMITS[what]:
        raise ChdError(f"{name} has {count:,} {what}, and the limit is {LIMITS[what]:,}; use a part of it.")
