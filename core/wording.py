"""Small pieces of the messages that users read."""

from __future__ import annotations

from collections.abc import Iterable


def listing(names: Iterable[object], most: int = 12) -> str:
    shown = [str(name) for name in names]
    return ", ".join(shown[:most]) + (f" and {len(shown) - most:,} more" if len(shown) > most else "")
