"""Matching the names and numbers that label series, however they are spelled."""

from __future__ import annotations

import re
import unicodedata

#: As 850, +0850 or 850.00.
_WHOLE_NUMBER = re.compile(r"[+-]?\d+(\.0*)?", re.ASCII)
#: As 0.995, .5 or 1.5e-3.
_DECIMAL_NUMBER = re.compile(r"[+-]?\d*\.\d+(e[+-]?\d+)?", re.ASCII)
#: No real label is a number this long, and Python refuses to convert one of thousands of digits.
_TOO_MANY_DIGITS = 100
#: What single precision holds, so that a level stored as float32 matches the number that the user types.
_SIGNIFICANT_DIGITS = 7


def label_of(value: object) -> str:
    """The spelling by which labels are compared.

    850, "850.0" and "0850" all give "850". A word loses its letter case, its full-width forms and any final dots.
    """
    text = value.decode(errors="replace") if isinstance(value, bytes) else str(value)
    text = text.strip()
    if _WHOLE_NUMBER.fullmatch(text) and len(text) < _TOO_MANY_DIGITS:
        before_point = text.partition(".")[0]
        return str(int(before_point))
    if _DECIMAL_NUMBER.fullmatch(text):
        return f"{float(text):.{_SIGNIFICANT_DIGITS}g}"
    return unicodedata.normalize("NFKC", text).casefold().rstrip(".")
