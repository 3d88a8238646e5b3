"""SELECT: one value of each further dimension or column, as in ``level=850, number=0``."""

from __future__ import annotations

import re

from ..errors import ChdError


def parse_select(text: str) -> dict[str, str]:
    """Names in lower case. A comma or semicolon separates terms only where another ``name=`` follows."""
    chosen: dict[str, str] = {}
    for term in re.split(r"[,;](?=[^,;=]*=)", text) if text.strip() else ():
        name, _, value = (part.strip() for part in term.strip().rstrip(",;").partition("="))
        if not name or not value or "=" in value or name.lower() in chosen:
            raise ChdError(f"Cannot read `SELECT` '{text}'; write one value for each name, as level=850, number=0.")
        chosen[name.lower()] = value.strip("'\"")
    return chosen
