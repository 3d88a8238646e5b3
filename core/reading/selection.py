"""SELECT: one value of each further dimension or column, as in ``level=850, number=0``."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable

from ..errors import ChdError


def parse_select(text: str) -> dict[str, str]:
    """Names in lower case. A comma or semicolon separates terms only where another ``name=`` follows."""
    chosen: dict[str, str] = {}
    for term in re.split(r"[,;](?=[^,;=]*=)", text) if text.strip() else ():
        name, _, value = (part.strip() for part in term.strip().rstrip(",;").partition("="))
        if not name or not value or "=" in value or name.lower() in chosen:
            raise ChdError(f"Cannot read SELECT '{text}'; write one value for each name, as level=850, number=0.")
        chosen[name.lower()] = value.strip("'\"")
    return chosen


def label_of(value: object) -> str:
    """One spelling for 850, '850.0' and '0850', and for a word in any letter case or width."""
    text = (value.decode(errors="replace") if isinstance(value, bytes) else str(value)).strip()
    if re.fullmatch(r"[+-]?\d+(\.0*)?", text, re.ASCII) and len(text) < 100:
        return str(int(text.partition(".")[0]))
    return (
        f"{float(text):.7g}"
        if re.fullmatch(r"[+-]?\d*\.\d+(e[+-]?\d+)?", text, re.ASCII)
        else unicodedata.normalize("NFKC", text).casefold().rstrip(".")
    )


def listing(names: Iterable[object], most: int = 12) -> str:
    shown = [str(name) for name in names]
    return ", ".join(shown[:most]) + (f" and {len(shown) - most:,} more" if len(shown) > most else "")
