"""Matching the names and numbers that label series, however they are spelled."""

from __future__ import annotations

import re
import unicodedata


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
