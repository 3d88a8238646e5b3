"""An interval in one cell: a stamp, a divider, and then a stamp, a time of day or a duration.

2020-06-01T00:00/2020-06-01T01:00        01.06.2020 00:00 - 01.06.2020 01:00 (CET/CEST)
2020-06-01T00:00Z/PT1H                   1 Jun 2020 00:00 to 01:00
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from ...series.times import DAY, HOUR, MINUTE
from .dates import Stamp, parse_clock, parse_stamp

#: Dividers that no stamp holds, and those that one may.
_CLEAR_DIVIDER = re.compile(r" (?:-|/|to|bis|until|tot|à|a) | ?(?:\N{EN DASH}|\N{EM DASH}|--|->|~) ?", re.IGNORECASE)
_TIGHT_DIVIDER = re.compile(r"(?<=[\dZ)])[/-](?=[\dP])")
#: A duration of ISO 8601, in days or less: PT15M, P1D
_DURATION = re.compile(r"P(?=.*\d)((?P<days>\d{1,3})D)?(T((?P<hours>\d{1,3})H)?((?P<minutes>\d{1,4})M)?)?", re.ASCII)
#: As pandas writes an interval: [2020-06-01 00:00, 2020-06-01 01:00)
_BRACKETED = re.compile(r"[(\[](?P<start>[^,]+), (?P<end>[^,]+)[)\]]")
#: The shortest is "20200601/P1D". Longer text is not tried, which bounds the time taken.
_LENGTHS = range(12, 160)
#: A column is judged by this many of its first distinct cells.
_SAMPLE_CELLS = 50


class Interval(NamedTuple):
    start: Stamp
    end: Stamp


def is_time(text: str) -> bool:
    """Whether the text is a stamp or an interval."""
    return parse_stamp(text) is not None or parse_interval(text) is not None


def hold_intervals(texts: Sequence[str]) -> bool:
    """Whether these distinct cells are intervals.

    "2020-06-01 00:00-01:00" could also end in an offset from UTC. It is an interval if that part moves with the start.
    """
    sample = texts[:_SAMPLE_CELLS]
    if not all(map(parse_stamp, sample)):
        return any(map(parse_interval, sample))
    if not all("-" in text[-len("-00:00") :] for text in sample):
        return False
    intervals = [interval for interval in map(parse_interval, sample) if interval]
    lengths = {(end.seconds - start.seconds) % DAY for start, end in intervals}
    starts = {start.seconds for start, _ in intervals}
    return len(intervals) == len(sample) and len(lengths) == 1 and len(starts) > 1


def parse_interval(text: str) -> Interval | None:
    if len(text) not in _LENGTHS:
        return None
    bracketed = _BRACKETED.fullmatch(text)
    if bracketed:
        return _interval(bracketed["start"], bracketed["end"])
    dividers = list(_CLEAR_DIVIDER.finditer(text))
    if not dividers:
        # Between two whole stamps, the divider is in the middle.
        dividers = sorted(_TIGHT_DIVIDER.finditer(text), key=lambda divider: abs(divider.start() - len(text) / 2))
    for divider in dividers:
        interval = _interval(text[: divider.start()], text[divider.end() :])
        if interval:
            return interval
    return None


def _ending_at_clock(start: Stamp, text: str) -> Stamp | None:
    """The stamp at which this time of day next comes after the start; None if the text is no time of day."""
    clock = parse_clock(text)
    if clock is None:
        return None
    # When the clocks go back, an interval may end up to an hour before it starts.
    is_next_day = clock.seconds < start.seconds - HOUR or clock.seconds == start.seconds == 0
    return start._replace(seconds=clock.seconds + DAY if is_next_day else clock.seconds, zone=clock.zone)


def _interval(start_text: str, end_text: str) -> Interval | None:
    start = parse_stamp(start_text)
    if start is None:
        return None
    end = parse_stamp(end_text) or _after_duration(start, end_text)
    if end is None and start.has_clock:
        end = _ending_at_clock(start, end_text)
    return Interval(start, end) if end else None


def _after_duration(start: Stamp, text: str) -> Stamp | None:
    duration = _DURATION.fullmatch(text)
    if not duration:
        return None
    seconds = int(duration["days"] or 0) * DAY + int(duration["hours"] or 0) * HOUR
    seconds += int(duration["minutes"] or 0) * MINUTE
    return start._replace(seconds=start.seconds + seconds)
