"""SELECT: one value of each further dimension or column, as in ``level=850, number=0``."""

from __future__ import annotations

import re

from ..errors import ChdError

#: A comma or semicolon separates terms only where another ``name=`` follows, so that a value may hold one.
_BETWEEN_TERMS = re.compile(r"[,;](?=[^,;=]*=)")


def parse_select(text: str) -> dict[str, str]:
    """The value chosen for each name, with the names in lower case and the values without quotes."""
    if not text.strip():
        return {}
    chosen: dict[str, str] = {}
    for term in _BETWEEN_TERMS.split(text):
        name, _, value = term.strip().rstrip(",;").partition("=")
        name = name.strip().lower()
        value = value.strip()
        if not name or not value or "=" in value or name in chosen:
            raise ChdError(
                f"Cannot read `SELECT` '{text}'; write one value for each name, as `SELECT=level=850, number=0`."
            )
        chosen[name] = value.strip("'\"")
    return chosen
