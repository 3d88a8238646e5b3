"""A table's times as it writes them, before any zone applies."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...series.times import DAY
from .column_names import coordinate_column
from .date_column import ClockTimes
from .day_periods import DayPeriods
from .numbers import is_missing
from .table import Table

#: Found in the name of a column whose numbers are labels and no readings: "STN", "location_id".
_LABEL_NAME = re.compile(r"station|site|stn|code|(^|[_ ])id$", re.IGNORECASE)


@dataclass(frozen=True)
class WrittenTimes:
    table: Table
    #: Each row's time; the start, where the table gives both ends of an interval.
    clock: ClockTimes
    #: The columns that ``clock`` is read from.
    columns: list[str]
    #: All columns that hold times or parts of them.
    time_columns: set[str]
    #: Where each row's interval ends, if the table gives that too.
    ends: ClockTimes | None = None
    #: The numbers that ``clock`` was worked out from, if the table counts periods in each day.
    periods: DayPeriods | None = None
    #: Whether ``clock`` gives ends, as hours from 1 to 24 do.
    marks_ends: bool = False
    #: Whether another column holds the same times in local time.
    has_local_twin: bool = False

    @property
    def are_dates(self) -> bool:
        """Whether no row has a time of day. Such a row stands for its day, in whatever zone."""
        return self.periods is None and not (self.clock.times.seconds % DAY).any()

    def has_values(self, rows: np.ndarray) -> np.ndarray:
        """Which of these rows hold any reading."""
        columns = [self.table.column(position) for position in self._value_positions]
        return np.array([not all(is_missing(cells[row]) for cells in columns) for row in rows.tolist()], dtype=bool)

    @cached_property
    def _value_positions(self) -> list[int]:
        header = self.table.header
        others = {*self.time_columns, coordinate_column(header, "lat"), coordinate_column(header, "lon")}
        names = [name for name in self.table.numeric_columns() if name not in others]
        readings = [name for name in names if not _LABEL_NAME.search(name)]
        return [self.table.position(name) for name in readings or names]
