"""Times that are given as a plain count of days or seconds, whose size tells which count it is."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable

import numpy as np

from ...errors import ChdError
from ...progress import Progress
from ...series.times import DAY, Times
from .date_column import ClockTimes
from .table import Table

#: A spreadsheet's day number for 1 January 1970.
_SPREADSHEET_DAY_OF_1970 = 25_569


@dataclass(frozen=True)
class _Count:
    """A way to count time. It is assumed if every value lies between ``above`` and ``below``."""

    name: str
    above: float
    below: float
    to_unix_seconds: Callable[[np.ndarray], np.ndarray]
    #: Unix counts in UTC, and a spreadsheet by whatever clock its user has.
    zone: str = "utc"


_COUNTS = (
    _Count(
        name="spreadsheet day numbers",
        above=10_000,  # 1927
        below=80_000,  # 2119
        to_unix_seconds=lambda days: (days - _SPREADSHEET_DAY_OF_1970) * DAY,
        zone="",
    ),
    _Count(
        name="Unix seconds",
        above=1e8,  # 1973
        below=5e9,  # 2128
        to_unix_seconds=lambda seconds: seconds,
    ),
    _Count(
        name="Unix milliseconds",
        above=1e11,
        below=5e12,
        to_unix_seconds=lambda milliseconds: milliseconds / 1000,
    ),
)


def times_from_counts(table: Table, name: str, progress: Progress) -> ClockTimes:
    """The times in the column of this name. Since their meaning is a guess, a warning says how they were read."""
    values = table.numbers(name)
    for count in _COUNTS:
        if ((values > count.above) & (values < count.below)).all():
            times = Times(np.round(count.to_unix_seconds(values)).astype(np.int64))
            progress.warn(f"In {table.name}, {name} is read as {count.name}, so that it starts at {times.text(0)}.")
            return ClockTimes(times, {count.zone: np.arange(len(times))})
    raise ChdError(f"In {table.name}, {name} holds numbers and no dates; write times as 2020-01-31 13:00.")
