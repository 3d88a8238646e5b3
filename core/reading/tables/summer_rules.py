"""The rules of summer time in the European Union and the United States, for systems without a time zone database."""

from __future__ import annotations

import datetime
from dataclasses import dataclass

from ...series.times import DAY, HOUR

_EPOCH = datetime.date(1970, 1, 1)
_SUNDAY = 6
_DAYS_PER_WEEK = 7

#: Cities that have kept the Union's rule since 1997, by their hours east of UTC in winter.
_EUROPEAN_CITIES = {
    0: "Dublin Lisbon London",
    1: "Amsterdam Belgrade Berlin Bratislava Brussels Budapest Copenhagen Ljubljana Luxembourg Madrid Malta Oslo "
    "Paris Prague Rome Stockholm Vienna Warsaw Zagreb Zurich",
    2: "Athens Bucharest Helsinki Sofia",
}
_AMERICAN_CITIES = {-5: "New_York Toronto", -6: "Chicago", -7: "Denver", -8: "Los_Angeles", -9: "Anchorage"}


@dataclass(frozen=True)
class SummerRule:
    """A clock that is one hour ahead from a Sunday in spring to a Sunday in autumn."""

    winter_seconds: int
    #: The rule holds from this year on.
    first_year: int
    #: The earliest (month, day) on which each of the two Sundays can fall.
    spring: tuple[int, int]
    autumn: tuple[int, int]
    #: When the clocks change on those days, in seconds since 00:00 UTC.
    spring_seconds: int
    autumn_seconds: int

    def summer_start(self, year: int) -> int:
        """In seconds since 1970, UTC."""
        return _sunday_from(year, *self.spring) + self.spring_seconds

    def offset_at(self, moment: datetime.datetime) -> int:
        """Seconds east of UTC."""
        start = self.summer_start(moment.year)
        end = _sunday_from(moment.year, *self.autumn) + self.autumn_seconds
        is_summer = start <= moment.timestamp() < end
        return self.winter_seconds + HOUR if is_summer else self.winter_seconds


def _sunday_from(year: int, month: int, day: int) -> int:
    """The start of the first Sunday from this date on, in seconds since 1970."""
    date = datetime.date(year, month, day)
    days_to_wait = (_SUNDAY - date.weekday()) % _DAYS_PER_WEEK
    return ((date - _EPOCH).days + days_to_wait) * DAY


def _european(hours: int) -> SummerRule:
    """From the last Sunday of March to the last of October, at 01:00 UTC."""
    return SummerRule(hours * HOUR, 1997, spring=(3, 25), autumn=(10, 25), spring_seconds=HOUR, autumn_seconds=HOUR)


def _american(hours: int) -> SummerRule:
    """From the second Sunday of March to the first of November, at 02:00 by the clock."""
    return SummerRule(
        hours * HOUR,
        2007,
        spring=(3, 8),
        autumn=(11, 1),
        spring_seconds=(2 - hours) * HOUR,
        autumn_seconds=(1 - hours) * HOUR,
    )


SUMMER_RULES = {
    **{f"Europe/{city}": _european(hours) for hours, cities in _EUROPEAN_CITIES.items() for city in cities.split()},
    **{f"America/{city}": _american(hours) for hours, cities in _AMERICAN_CITIES.items() for city in cities.split()},
}
