"""Columns that are named for the start or the end of an interval, and the intervals that a table thus states."""

from __future__ import annotations

import re
from collections.abc import Iterable

import numpy as np

from ...series.times import DAY, MINUTE, Times
from .column_names import name_words

#: Whole words of a name. In capitals the words run together, as in INTERVALSTARTTIME.
_SIDE_WORDS = {
    "start": re.compile(r"(?P<before>interval|period|hour|date|time)?(start(ing)?|begin(ning|n)?)(?P<after>time|date)?"
                        r"|from|von|van|anfang|d[eé]but|hb"),
    "end": re.compile(r"(?P<before>interval|period|hour|date|time)?(end(ing|e)?|stop)(?P<after>time|date)?"
                      r"|to|until|bis|tot|fin|he"),
}  # fmt: skip
#: An end may be given as the last second, minute or day that belongs to the interval.
_LAST_UNITS_SECONDS = (1, MINUTE, DAY)


def side_of(name: str) -> str:
    """Which side the name says it is: "start", "end", or empty if it does not say."""
    words = name_words(name)
    sides = [side for side, pattern in _SIDE_WORDS.items() if any(map(pattern.fullmatch, words))]
    return sides[0] if len(sides) == 1 else ""


def other_side(name: str, names: Iterable[str]) -> str:
    """The name that differs from this one only in its side, as "Datum bis" from "Datum von"; empty if none does."""
    side = side_of(name)
    for other in names:
        if side and side_of(other) not in ("", side) and _without_side(other) == _without_side(name):
            return other
    return ""


def _without_side(name: str) -> str:
    pattern = _SIDE_WORDS[side_of(name)]
    rest = []
    for word in name_words(name):
        side = pattern.fullmatch(word)
        rest.append((side["before"] or "") + (side["after"] or "") if side else word)
    return "".join(rest)


def intervals_between(start_seconds: np.ndarray, end_seconds: np.ndarray) -> np.ndarray | None:
    """[row, (start, end)]; None if some do not end after they start. 00:00 to 00:59 is an hour, if 01:00 is next."""
    starts = np.unique(start_seconds)
    following = np.searchsorted(starts, start_seconds, side="right")
    has_next = following < starts.size
    shortfalls = starts[following[has_next]] - end_seconds[has_next]
    for unit_seconds in _LAST_UNITS_SECONDS:
        if np.count_nonzero(shortfalls == unit_seconds) > shortfalls.size / 2:
            end_seconds = end_seconds + unit_seconds
    if (end_seconds <= start_seconds).any():
        return None
    return np.column_stack([start_seconds, end_seconds])


def intervals_beside(seconds: np.ndarray, side: str, length_seconds: int = 0) -> np.ndarray | None:
    """[row, (start, end)] for times that are this side of their intervals, which by default last the usual step."""
    length_seconds = length_seconds or Times(np.unique(seconds)).step_seconds
    # A date that is called the end may well be the last day, and months differ in length.
    if not side or not 0 < length_seconds < DAY:
        return None
    starts = seconds if side == "start" else seconds - length_seconds
    return np.column_stack([starts, starts + length_seconds])
