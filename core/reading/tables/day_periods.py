"""Periods that are numbered within each day, as markets have them: settlement periods, and hours from 1 to 24.

Period n starts (n - 1) lengths after the local midnight. So the days on which the clocks change have 46 and 50 half
hours. Hours may be counted so too, to 23 and 25, or be named for the clock at their end, with one skipped or repeated.
"""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass
from typing import Callable

import numpy as np

from ...errors import ChdError
from ...series.times import DAY, HOUR, MINUTE
from .column_names import name_words
from .numbers import looks_numeric
from .table import Table
from .time_parts import mostly, whole_numbers
from .zones import Zone

#: The whole name of a column of periods, as words in lower case.
_PERIOD_NAME = re.compile(
    r"((settlement|trading|delivery|market) ?)?(period[eo]?|interval)( ?(id|no|nr|number))?|sp|isp|ptu|pte"
)
_LENGTHS_SECONDS = (HOUR, 30 * MINUTE, 15 * MINUTE, 10 * MINUTE, 5 * MINUTE)
#: "Settlement period" is the British market's word for its half hours, which count from midnight in London.
_BRITISH_NAME = re.compile(r"settlement ?period.*")
_BRITISH_SECONDS = 30 * MINUTE
BRITISH_ZONE = Zone("Europe/London")
_NUMBER = re.compile(r"\d{1,3}(\.0+)?", re.ASCII)

#: Tells which of some rows hold any value.
HasValues = Callable[[np.ndarray], np.ndarray]


@dataclass(frozen=True)
class DayPeriods:
    """Each row's day and period."""

    column: str
    #: The start of each row's day by the clock.
    midnights: np.ndarray
    #: From 1.
    numbers: np.ndarray
    length_seconds: int

    @property
    def are_british(self) -> bool:
        return _is_british(self.column) and self.length_seconds == _BRITISH_SECONDS

    def day_starts(self, zone: Zone, rows: np.ndarray) -> np.ndarray:
        """When the days of these rows start, in UTC."""
        return zone.moments(self.midnights[rows]).earlier

    def counts(self, zone: Zone, rows: np.ndarray) -> np.ndarray:
        """How many periods the days of these rows have in this zone."""
        day_ends = zone.moments(self.midnights[rows] + DAY).earlier
        return (day_ends - self.day_starts(zone, rows)) // self.length_seconds

    def are_counted(self, zone: Zone, rows: np.ndarray, has_values: HasValues) -> np.ndarray:
        """Whether each row's number counts from midnight. Hours are names instead if a day of change runs to 24."""
        is_counted = np.ones(rows.size, dtype=bool)
        if self.length_seconds == HOUR:
            for of_day, count, last in self._days_of_change(zone, rows, has_values):
                numbers = self.numbers[rows[of_day]]
                has_a_gap = np.unique(numbers).size < last
                repeats_one = count > last and np.unique(numbers, return_counts=True)[1].std() > 0
                is_counted[of_day] = not (last == DAY // HOUR or repeats_one or (has_a_gap and last < count))
        return is_counted

    def follow(self, zone: Zone, rows: np.ndarray, has_values: HasValues) -> bool | None:
        """Whether the days of change are as long as this zone makes them; None if their numbers do not tell."""
        for _, count, last in self._days_of_change(zone, rows, has_values):
            if last == count:
                return True
            if last == DAY // self.length_seconds and self.length_seconds != HOUR:
                return False
        return None

    def _days_of_change(self, zone: Zone, rows: np.ndarray, has_values: HasValues) -> list[tuple[np.ndarray, int, int]]:
        """For each: its positions among ``rows``, the periods that it should have, and the last that has a value."""
        counts = self.counts(zone, rows)
        midnights = self.midnights[rows]
        days = []
        for midnight in np.unique(midnights[counts != DAY // self.length_seconds]):
            of_day = np.flatnonzero(midnights == midnight)
            filled_rows = rows[of_day][has_values(rows[of_day])]
            days.append((of_day, int(counts[of_day[0]]), int(self.numbers[filled_rows].max(initial=0))))
        return days


def period_columns(table: Table) -> list[str]:
    """The columns that are named for a market's periods, or for periods at all if they hold small whole numbers."""
    names = [name for name in table.header if _PERIOD_NAME.fullmatch(" ".join(name_words(name)))]
    return [name for name in names if _holds_periods(table, name)]


def _holds_periods(table: Table, name: str) -> bool:
    if _is_of_a_market(name):
        return mostly(table.texts(name), looks_numeric)
    return all(map(_NUMBER.fullmatch, set(table.texts(name))))


def _is_of_a_market(name: str) -> bool:
    return name_words(name)[0].startswith(("settlement", "trading"))


def numbered_periods(table: Table, name: str, midnights: np.ndarray) -> DayPeriods | None:
    """The periods in this column; None if its numbers do not divide days, and its name does not say that they do."""
    numbers = np.array(whole_numbers(table, name))
    length_seconds = _evident_length(midnights, numbers)
    fits_half_hours = numbers.max() * _BRITISH_SECONDS <= DAY + HOUR
    is_one_day = midnights.min() == midnights.max()
    if _is_british(name) and fits_half_hours and (length_seconds is None or is_one_day):
        length_seconds = _BRITISH_SECONDS
    if length_seconds is not None and numbers.min() >= 1:
        return DayPeriods(name, midnights, numbers, length_seconds)
    if _is_of_a_market(name):
        raise ChdError(
            f"In {table.name}, {name} runs from {numbers.min()} to {numbers.max()}, which does not show how long a "
            "period is; give whole days whose periods count from 1, or a column of times."
        )
    return None


def _is_british(name: str) -> bool:
    return bool(_BRITISH_NAME.fullmatch(" ".join(name_words(name))))


def _evident_length(midnights: np.ndarray, numbers: np.ndarray) -> int | None:
    """The length that fills a day, give or take an hour, with the last number; if most numbers before it occur too."""
    last_of_day: dict[int, int] = {}
    for midnight, number in zip(midnights.tolist(), numbers.tolist()):
        last_of_day[midnight] = max(number, last_of_day.get(midnight, 0))
    day_counts = Counter(last_of_day.values())
    last = max(day_counts, key=lambda number: (day_counts[number], number))
    if np.unique(numbers).size <= last / 2 or numbers.size < 2 * len(last_of_day):
        return None
    for candidate in (int(numbers.max()), last):
        for length_seconds in _LENGTHS_SECONDS:
            if abs(candidate * length_seconds - DAY) <= HOUR:
                return length_seconds
    return None
