"""Time zones: how far a clock is from UTC at each moment, and which moments a time on that clock can mean.

A time on a clock is counted like any other, in seconds since 1970, as if the clock showed UTC.
Windows has no time zone database of its own, so those of pytz and dateutil, which come with pandas and matplotlib,
are tried as well. Without any, the commonest zones follow ``summer_rules``.
"""

from __future__ import annotations

import datetime
import importlib
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Callable, NamedTuple

import numpy as np

from ...errors import ChdError
from ...series.times import DAY, HOUR, MINUTE
from .summer_rules import SUMMER_RULES

_EPOCH = datetime.datetime(1970, 1, 1, tzinfo=datetime.timezone.utc)
#: Python's dates run from the year 1 to 9999. These moments are a little within that.
_FIRST_SECOND = -62_000_000_000
_LAST_SECOND = 253_000_000_000
#: A zone that every database has.
_KNOWN_ZONE = "Europe/London"
#: What the packages raise if they, their data or a zone are missing.
_NOT_FOUND = (ImportError, KeyError, ValueError, OSError)


class Moments(NamedTuple):
    """What times on a clock mean in UTC. The two differ only in the hour that the autumn repeats."""

    earlier: np.ndarray
    later: np.ndarray
    #: The clock never showed this time, since the spring skips it.
    is_skipped: np.ndarray

    @property
    def is_repeated(self) -> np.ndarray:
        return self.earlier != self.later


@dataclass(frozen=True)
class Zone:
    """A fixed offset from UTC, or a zone of the database."""

    #: "UTC+01:00", "CET" or "Europe/Berlin".
    name: str
    #: East of UTC; None for a zone of the database.
    fixed_seconds: int | None = None
    #: For an abbreviation such as CET, the zone of the database whose clock it stands for in one season.
    region: str = ""

    def offsets(self, utc_seconds: np.ndarray) -> np.ndarray:
        """Seconds east of UTC at these moments. They are looked up day by day, and singly only on days of change."""
        if self.fixed_seconds is not None:
            return np.full(utc_seconds.shape, self.fixed_seconds, dtype=np.int64)
        midnights = utc_seconds // DAY * DAY
        offsets = self._looked_up(midnights)
        changes_today = offsets != self._looked_up(midnights + DAY)
        offsets[changes_today] = self._looked_up(utc_seconds[changes_today])
        return offsets

    def moments(self, clock_seconds: np.ndarray) -> Moments:
        """A time t means t - o for each offset o that is in force at t - o: that of the day before, or after."""
        before = self.offsets(clock_seconds - DAY)
        after = self.offsets(clock_seconds + DAY)
        fits_before = self.offsets(clock_seconds - before) == before
        fits_after = self.offsets(clock_seconds - after) == after
        return Moments(
            earlier=clock_seconds - np.where(fits_after & ~fits_before, after, before),
            later=clock_seconds - np.where(fits_after, after, before),
            is_skipped=~fits_before & ~fits_after,
        )

    def _looked_up(self, utc_seconds: np.ndarray) -> np.ndarray:
        distinct, which = np.unique(np.clip(utc_seconds, _FIRST_SECOND, _LAST_SECOND), return_inverse=True)
        offsets = [self._offset_at(second) for second in distinct.tolist()]
        return np.array(offsets, dtype=np.int64)[which]

    @cached_property
    def _offset_at(self) -> Callable[[int], int]:
        """Gives the offset at one moment, and remembers it."""
        rules = _from_database(self.name)
        known: dict[int, int] = {}

        def offset_at(second: int) -> int:
            if second not in known:
                moment = _EPOCH + datetime.timedelta(seconds=second)
                known[second] = _offset_by(rules, moment) if rules else _built_in_offset(self.name, moment)
            return known[second]

        return offset_at


UTC = Zone("UTC", 0)


def fixed_zone(seconds: int) -> Zone:
    """The zone that is always this far east of UTC, with a name such as "UTC+05:30"."""
    if seconds == 0:
        return UTC
    hours, rest = divmod(abs(seconds), HOUR)
    sign = "+" if seconds > 0 else "-"
    return Zone(f"UTC{sign}{hours:02}:{rest // MINUTE:02}", seconds)


def named_zone(name: str) -> Zone | None:
    """The zone of the database with this name, in any letter case; None if it has none such."""
    rules = _from_database(name)
    if rules:
        return Zone(str(getattr(rules, "key", None) or getattr(rules, "zone", name)))
    if _database():
        return None
    # Without a database no name can be checked. One without a built-in rule is refused when it is used.
    return Zone(_spelled_as_in(SUMMER_RULES, name))


def _database() -> Callable[[str], datetime.tzinfo] | None:
    """The first way to look up a zone that works on this system."""
    for look_up in (_from_zoneinfo, _from_pytz, _from_dateutil):
        with suppress(*_NOT_FOUND):
            look_up(_KNOWN_ZONE)
            return look_up
    return None


def _from_database(name: str) -> datetime.tzinfo | None:
    look_up = _database()
    with suppress(*_NOT_FOUND):
        return look_up(name) if look_up else None
    return None


def _from_zoneinfo(name: str) -> datetime.tzinfo:
    zoneinfo = importlib.import_module("zoneinfo")
    try:
        rules: datetime.tzinfo = zoneinfo.ZoneInfo(name)
    except KeyError:
        rules = zoneinfo.ZoneInfo(_spelled_as_in(zoneinfo.available_timezones(), name))
    return rules


def _from_pytz(name: str) -> datetime.tzinfo:
    rules: datetime.tzinfo = importlib.import_module("pytz").timezone(name)
    return rules


def _from_dateutil(name: str) -> datetime.tzinfo:
    tz = importlib.import_module("dateutil.tz")
    # It minds letter case, and most names have a capital in each word.
    rules: datetime.tzinfo | None = tz.gettz(name) or tz.gettz(name.title())
    # An unknown name that ends in a number is taken for a rule of its own.
    if rules is None or type(rules) is tz.tzstr:
        raise KeyError(name)
    return rules


def _spelled_as_in(known_names: Iterable[str], name: str) -> str:
    return next((known for known in known_names if known.lower() == name.lower()), name)


def _offset_by(rules: datetime.tzinfo, moment: datetime.datetime) -> int:
    shown = moment.astimezone(rules).replace(tzinfo=datetime.timezone.utc)
    return round((shown - moment).total_seconds())


def _built_in_offset(name: str, moment: datetime.datetime) -> int:
    rule = SUMMER_RULES.get(name)
    # The last days of the year before are looked up as the neighbours of New Year's Day.
    if rule is None or (moment + datetime.timedelta(weeks=1)).year < rule.first_year:
        raise ChdError(
            f"This Python has no time zone database, which {name} needs for {moment.year}; install the package "
            "tzdata, or if the clock has no summer time, give its offset, as `TIME_ZONE=+01:00`."
        )
    return rule.offset_at(moment)
