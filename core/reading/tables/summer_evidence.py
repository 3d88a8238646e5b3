"""What a table's times show of summer time: an hour that is skipped in spring, or given twice in autumn."""

from __future__ import annotations

import datetime

import numpy as np

from ...series.times import HOUR, Times
from .summer_rules import SUMMER_RULES
from .written_times import WrittenTimes
from .zones import Moments, Zone

#: Between them, these skip each of the hours that Europe and North America skip.
_TYPICAL_ZONES = ("Europe/Berlin", "Europe/London", "Europe/Athens", "America/New_York")
#: An hour that is given twice has twice the usual rows. Gaps may take some away.
_LEAST_DOUBLING = 1.5


def clock_moments(zone: Zone, written: WrittenTimes, rows: np.ndarray) -> Moments:
    """What the times of these rows can mean in this zone.

    The end of an interval may be written by the clock that ran during it: then 02:00 exists on the night when that
    becomes 03:00. That reading is taken if it explains more repeated times, and leaves fewer skipped ones.
    """
    seconds = written.clock.times.seconds[rows]
    plain = zone.moments(seconds)
    if not written.marks_ends or zone.fixed_seconds is not None:
        return plain
    before = zone.moments(seconds - 1)
    ending = Moments(before.earlier + 1, before.later + 1, before.is_skipped)

    def fit(moments: Moments) -> int:
        skipped_count = np.count_nonzero(written.has_values(rows[moments.is_skipped]))
        return np.count_nonzero(moments.is_repeated) - skipped_count

    return ending if fit(ending) >= fit(plain) else plain


def follows_summer_time(zone: Zone, written: WrittenTimes, rows: np.ndarray) -> bool | None:
    """Whether the clock of these rows changes as this zone's does; None if they do not show it."""
    if written.periods:
        by_periods = written.periods.follow(zone, rows, written.has_values)
        if by_periods is not None or written.periods.length_seconds != HOUR:
            return by_periods
    seconds = written.clock.times.seconds[rows]
    moments = clock_moments(zone, written, rows)
    if written.has_values(rows[moments.is_skipped]).any():
        return False

    distinct, counts = np.unique(seconds, return_counts=True)
    repeated_counts = counts[np.isin(distinct, seconds[moments.is_repeated])]
    if repeated_counts.size and repeated_counts.mean() >= _LEAST_DOUBLING * np.median(counts):
        return True
    step_seconds = Times(distinct).step_seconds
    if step_seconds > HOUR:
        return None
    real = ~moments.is_skipped
    clock_gaps = np.diff(np.unique(seconds[real]))
    true_gaps = np.diff(np.sort(moments.earlier[real][np.unique(seconds[real], return_index=True)[1]]))
    if ((clock_gaps > true_gaps) & (true_gaps == step_seconds)).any():
        return True
    runs_through_autumn = ((clock_gaps < true_gaps) & (clock_gaps == step_seconds)).any()
    return False if runs_through_autumn else None


def likely_local_zone(clock_seconds: np.ndarray) -> Zone | None:
    """A zone whose spring accounts for at least half of the record's gaps of one hour; None if there is none."""
    distinct = np.unique(clock_seconds)
    step_seconds = Times(distinct).step_seconds
    before_gaps = distinct[:-1][np.diff(distinct) == step_seconds + HOUR]
    if not before_gaps.size or step_seconds > HOUR:
        return None
    for name in _TYPICAL_ZONES:
        rule = SUMMER_RULES[name]
        first_missing = before_gaps + step_seconds
        years, _, _ = Times(first_missing).dates()
        if rule.first_year <= years.min() and years.max() <= datetime.MAXYEAR:
            skips = np.array([rule.summer_start(year) + rule.winter_seconds for year in years.tolist()])
            is_skip = (first_missing >= skips) & (before_gaps < skips)
            if is_skip.mean() >= 1 / 2:
                return Zone(name)
    return None
