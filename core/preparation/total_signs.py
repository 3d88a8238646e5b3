"""Recognising running totals of sunlight by their values, and finding when they start again.

Sunlight falls through every afternoon. Its running total never falls, except where it starts again from zero: each
day in ERA5-Land, with each forecast, or never. Mornings alone do not fall either, so one more sign is needed:

- the values stay level above zero, as a total does overnight;
- they are more than the sun can give in one step at that time and place, while their rises are not; or
- they start again several times a day, for days on end.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ..series.times import DAY, HOUR
from .value_sample import ValueSample

#: A change is packing noise if it is under this share of a large rise, or this share of the highest value.
_NOISE_SHARE_OF_RISE = 0.01
_NOISE_SHARE_OF_PEAK = 1e-4
#: A fall of less than this share of the total is rounding, however small the sample's noise was.
ROUNDING_SHARE = 0.01
#: A rise counts as large at this quantile, which a few faulty values do not move.
_LARGE_RISE_QUANTILE = 0.9
#: A level stretch counts only this far above the noise, so that a sensor's offset at night does not.
_LEAST_LEVEL_IN_NOISES = 20
#: Totals start again at a time of day if they fall then on more than this share of the days. One forecast that
#: follows another every second day must stay under it.
_RESTART_SHARE = 0.7
#: A long first step may outshine the whole day before. So this share will do if no value then exceeds one step's sun.
_RESTART_SHARE_OF_SMALL_VALUES = 0.15
#: Beside their restarts, totals may fall once for this many rises: where a forecast ends, or a value is faulty.
_RISES_PER_STRAY_FALL = 8
#: Or once for this many, if they exceed the sun. A short forecast at long steps has only a few rises.
_RISES_PER_FALL_BEYOND_THE_SUN = 1.5
#: A sign counts if it shows on this share of the days, since a summer's night may be too short for it.
_LEAST_SHARE_OF_DAYS = 0.25
#: A clear sky's amount reaches the geometric mean of its neighbours. Clouds take it down to this share of that.
_LEAST_SHARE_OF_NEIGHBOURS = 0.85
#: Clouds could mimic several restarts in a day for a shorter time than this.
_LEAST_SECONDS_FOR_RHYTHM = 3 * DAY
#: The first value after a restart from zero lies within this factor of the amounts before and after it.
_FIRST_VALUE_FACTOR = 2.0
#: Forecasts that start at 06:00 or 18:00 UTC are hardly ever the day's only one.
_STARTS_OF_PAIRED_FORECASTS = (6 * HOUR, 18 * HOUR)
#: A sample may miss the brightest step by this factor.
_BRIGHTEST_FACTOR = 1.5


@dataclass(frozen=True)
class Restarts:
    """When running totals start again, as far as their values show."""

    #: The time between restarts, which divides a day. 0 if they keep to no time of day.
    cycle_seconds: int
    #: The first step after a restart has this time, modulo the cycle.
    phase_seconds: int
    #: False if that step does not hold one step's amount, as where a forecast's first hours are left out.
    is_from_zero: bool
    #: In the values' units: a fall that means nothing, and the most that one step is likely to add.
    noise: float
    largest_amount: float

    def without_rhythm(self) -> Restarts:
        return replace(self, cycle_seconds=0, phase_seconds=0)

    def is_first(self, seconds: np.ndarray) -> np.ndarray:
        """Whether each of these times is the first after a regular restart."""
        if not self.cycle_seconds:
            return np.zeros(seconds.size, dtype=bool)
        return np.asarray(seconds % self.cycle_seconds == self.phase_seconds)


@dataclass(frozen=True)
class _Changes:
    """A sample's values beside those of one step earlier. The arrays are [step, cell]."""

    seconds: np.ndarray
    step_seconds: int
    values: np.ndarray
    #: NaN where the step before is missing.
    change: np.ndarray
    noise: float
    most_per_step: np.ndarray

    @property
    def is_too_high(self) -> np.ndarray:
        """To be one step's own amount."""
        return np.asarray(self.values > self.most_per_step)

    @property
    def rises(self) -> np.ndarray:
        return self.change > self.noise

    @property
    def falls(self) -> np.ndarray:
        return self.change < -self.noise


def restarts_in(
    sample: ValueSample, follows: np.ndarray, step_seconds: int, most_per_step: np.ndarray
) -> Restarts | None:
    """When the sample's totals start again, or None if its values are not running totals.

    ``follows`` says for each of the sample's steps whether the one before it lies one usual step earlier.
    ``most_per_step`` is [step, cell]: the most that the sun can give, in the values' units, or infinity if unknown.
    """
    changes = _changes_of(sample, follows, step_seconds, most_per_step)
    if changes is None:
        return None
    falling_times = _times_of_day_that_fall(changes)
    cycle_seconds = _cycle_through(falling_times)
    if 0 < cycle_seconds <= step_seconds:
        return None
    largest_amount = _BRIGHTEST_FACTOR * float(changes.change[changes.rises].max())
    phase_seconds = int(falling_times[0]) % cycle_seconds if cycle_seconds else 0
    restarts = Restarts(cycle_seconds, phase_seconds, True, changes.noise, largest_amount)

    exceeds = _exceeds(changes)
    if not _rises_between(changes, restarts, _RISES_PER_FALL_BEYOND_THE_SUN if exceeds else _RISES_PER_STRAY_FALL):
        return None
    has_rhythm = falling_times.size > 1 and follows.sum() * step_seconds >= _LEAST_SECONDS_FOR_RHYTHM
    if not (exceeds or has_rhythm or _stays_level(changes)):
        return None
    return _checked_against_neighbours(changes, restarts)


def _changes_of(
    sample: ValueSample, follows: np.ndarray, step_seconds: int, most_per_step: np.ndarray
) -> _Changes | None:
    """None if the values never rise."""
    # No total is much below zero, so such values are marks for missing ones.
    values = np.where(sample.values < -1, np.nan, sample.values)
    change = np.diff(values, axis=0, prepend=np.nan)
    change[~follows] = np.nan
    if not (change > 0).any():
        return None
    large_rise = np.quantile(change[change > 0], _LARGE_RISE_QUANTILE)
    noise = float(max(_NOISE_SHARE_OF_RISE * large_rise, _NOISE_SHARE_OF_PEAK * np.nanmax(values)))
    if not (change > noise).any():
        return None
    return _Changes(sample.times.seconds, step_seconds, values, change, noise, most_per_step)


def _times_of_day_that_fall(changes: _Changes) -> np.ndarray:
    """In seconds since midnight: the times at which values above zero nearly always fall."""
    if changes.step_seconds >= DAY:
        return np.empty(0, dtype=int)
    could_fall = changes.values - changes.change > _LEAST_LEVEL_IN_NOISES * changes.noise
    times_of_day, time_of_step = np.unique(changes.seconds % DAY, return_inverse=True)
    chances = np.bincount(time_of_step, could_fall.sum(axis=1))
    falls = np.bincount(time_of_step, (could_fall & changes.falls).sum(axis=1))
    could_be_total = changes.is_too_high | np.isinf(changes.most_per_step)
    is_always_small = np.bincount(time_of_step, could_be_total.sum(axis=1)) == 0
    least_share = np.where(is_always_small, _RESTART_SHARE_OF_SMALL_VALUES, _RESTART_SHARE)
    return np.asarray(times_of_day[falls > least_share * chances])


def _cycle_through(times_of_day: np.ndarray) -> int:
    """The longest time that divides a day and leads from each of these times to the others. 0 if there are none."""
    if not times_of_day.size:
        return 0
    return math.gcd(DAY, *np.diff(times_of_day).tolist())


def _rises_between(changes: _Changes, restarts: Restarts, rises_per_fall: float) -> bool:
    """Whether the values climb between their restarts, and seldom fall there."""
    is_between = ~restarts.is_first(changes.seconds)
    rises = changes.rises
    # A coarse series that is repeated to fill finer steps also stays level, but never rises twice running.
    if changes.step_seconds <= HOUR and not (rises[1:] & rises[:-1]).any():
        return False
    stray_falls = changes.falls[is_between].sum()
    return bool(rises[is_between].sum() > rises_per_fall * stray_falls)


def _stays_level(changes: _Changes) -> bool:
    """Whether values well above zero stay level on many days."""
    if changes.step_seconds >= DAY:
        return False
    is_high = changes.values > _LEAST_LEVEL_IN_NOISES * changes.noise
    is_level = is_high & (np.abs(changes.change) <= changes.noise)
    # A clear day's sunlight is level over noon too, but then falls gently.
    falls_gently = changes.falls[1:] & (changes.values[1:] > changes.values[:-1] / 2)
    is_sign = is_level[:-1] & ~falls_gently & ~np.isnan(changes.change[1:])
    return _shows_on_many_days(changes, np.vstack([np.zeros_like(is_sign[:1]), is_sign]))


def _exceeds(changes: _Changes) -> bool:
    """Whether the values pass what the sun can give on many days, and their changes hardly ever do."""
    stays_too_high = changes.is_too_high & (changes.change >= -changes.noise)
    rises_too_much = changes.change > changes.most_per_step + changes.noise
    is_sign = stays_too_high & ~rises_too_much
    return _shows_on_many_days(changes, is_sign) and is_sign.sum() > _RISES_PER_STRAY_FALL * rises_too_much.sum()


def _shows_on_many_days(changes: _Changes, is_sign: np.ndarray) -> bool:
    """Whether a sign, given as [step, cell], shows on enough of the days on which a cell's values rise."""
    first_steps = np.unique(changes.seconds // DAY, return_index=True)[1]
    days_with_sign = np.logical_or.reduceat(is_sign, first_steps).sum()
    days_with_rise = np.logical_or.reduceat(changes.rises, first_steps).sum()
    return bool(days_with_sign >= _LEAST_SHARE_OF_DAYS * days_with_rise)


def _checked_against_neighbours(changes: _Changes, restarts: Restarts) -> Restarts:
    """Add the restarts that show no fall, and see whether the totals start from zero.

    A forecast's first hour of daylight can exceed the whole night before it. So a cycle is halved if, halfway
    through it, the change is too small beside the neighbouring steps' amounts, and the value itself fits better.
    """
    if not restarts.cycle_seconds:
        return restarts
    cycle_seconds = restarts.cycle_seconds
    half_seconds = cycle_seconds // 2
    if half_seconds > 2 * changes.step_seconds:
        is_halfway = (changes.seconds - restarts.phase_seconds) % cycle_seconds == half_seconds
        before, value, change, after = _around(changes, is_halfway)
        expected = (before + after) / 2
        is_too_small = change < _LEAST_SHARE_OF_NEIGHBOURS * math.sqrt(max(before * after, 0))
        restart_seconds = (restarts.phase_seconds - changes.step_seconds) % DAY
        if (is_too_small or restart_seconds in _STARTS_OF_PAIRED_FORECASTS) and abs(value - expected) < abs(
            change - expected
        ):
            cycle_seconds = half_seconds

    phase_seconds = restarts.phase_seconds % cycle_seconds
    is_first = changes.seconds % cycle_seconds == phase_seconds
    before, value, _, after = _around(changes, is_first)
    slack = changes.noise * _LEAST_LEVEL_IN_NOISES
    if changes.step_seconds <= HOUR:
        is_too_high = value > _FIRST_VALUE_FACTOR * max(before, after) + slack
    else:  # a long step around noon may well hold several times what its neighbours do
        is_too_high = _shows_on_many_days(changes, changes.is_too_high & is_first[:, None])
    is_too_low = value < min(before, after) / _FIRST_VALUE_FACTOR - slack
    is_from_zero = not (is_too_high or is_too_low)
    return Restarts(cycle_seconds, phase_seconds, is_from_zero, restarts.noise, restarts.largest_amount)


def _around(changes: _Changes, is_chosen: np.ndarray) -> tuple[float, float, float, float]:
    """Means over the chosen steps: of the change a step before, the value, its change, and the change a step after."""
    steps = np.flatnonzero(is_chosen[1:-1]) + 1
    parts = np.stack(
        [changes.change[steps - 1], changes.values[steps], changes.change[steps], changes.change[steps + 1]]
    )
    complete = parts[:, ~np.isnan(parts).any(axis=0)]
    before, value, change, after = complete.sum(axis=1) / max(complete.shape[1], 1)
    return before, value, change, after
