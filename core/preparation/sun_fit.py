"""How well a sample of sunlight keeps time with the sun, if its values cover given periods.

With v a value, and a the mean irradiance above the atmosphere over its period::

    k      = sum of v / sum of a, over the cell's solar day
    misfit = |log((v + e) / (k a + e))|

k takes out the day's cloud and the units. e is a small share of the day's highest value. Dawn and dusk weigh most,
since half an hour there changes the light several times over, which cloud seldom does.
"""

from __future__ import annotations

import copy
import math
from dataclasses import dataclass

import numpy as np

from ..progress import Progress
from ..series.source import Source
from ..series.times import DAY, HOUR, MINUTE
from ..series.units import joules_per_square_metre
from .covered_periods import Periods
from .sun import SOLAR_CONSTANT
from .value_sample import ValueSample

#: e, as a share of the day's highest value. Twilight and the noise of sensors and packing lie under it.
_DARK_SHARE = 0.02
#: In W/m². A day that stays under this has no sunrise to go by.
_LEAST_DAYLIGHT = 10.0
#: In W/m². Twilight, refraction and a region's width give less than this beyond the light above the atmosphere.
TWILIGHT = 15.0
#: In W/m². Neither twilight nor a sensor's offset reaches this at night.
_BROAD_DAYLIGHT = 50.0
#: With the sun under about 6°, in W/m², the index says more about timing and the horizon than about cloud.
LEAST_IRRADIANCE = 0.1 * SOLAR_CONSTANT
#: The mean of a whole day includes its night, so it need only reach this share of the least irradiance.
_LEAST_SHARE_FOR_DAYS = 0.2
#: The index of the clearer times is that at this quantile.
_CLEAR_QUANTILE = 0.95
#: Two periods give the same index if it differs by less than this on average.
_SAME_INDEX = 0.02
#: In W/m² above the atmosphere. Days with less are those of a winter, which may be dull for months.
_LEAST_OUTSIDE_WINTER = 200.0
#: Outside winter, so many days nearly always include a clear one.
_DAYS_FOR_A_CLEAR_ONE = 20

#: One fit is better than another if it gains this much for each cell: about what a dawn and a dusk give when half an
#: hour is wrong. It is clearly better if the gains less the losses are also this share of both together.
_LEAST_GAIN = 0.7
_CLEAR_SHARE = 0.5
#: It is likely better if its gain over this many days or more is so many standard errors.
_LEAST_DAYS = 4
_LIKELY_STANDARD_ERRORS = 3.0
#: A series shines at night if more than this share and this count of its bright values lie there.
_NIGHT_SHARE = 0.1
_NIGHT_COUNT = 3
#: Enough for any judgement. They bound the work for tables of many series or of minutes.
_MOST_CELLS = 64
_MOST_STEPS = 2000
_SECONDS_PER_DEGREE = DAY / 360
#: The offsets of the world's zones, to the nearest half hour, with the smallest first.
_ZONE_SHIFTS = sorted(set(range(-12 * HOUR, 12 * HOUR, 30 * MINUTE)) - {0}, key=abs)


def least_irradiance(periods: Periods) -> float:
    """In W/m² above the atmosphere: the least for which a clearness index is given."""
    if periods.usual_seconds >= DAY:
        return LEAST_IRRADIANCE * _LEAST_SHARE_FOR_DAYS
    return LEAST_IRRADIANCE


@dataclass(frozen=True)
class Shift:
    """Values that fit the sun only at other times than their own."""

    #: The times are ahead of the sun by this much, as those of a zone east of Greenwich are.
    seconds_ahead: int
    #: Where it shows: a step and a cell of the source.
    step: int
    cell: int


class SunFit:
    """A sample of a source in W/m², J/m² or the like, at those of its cells whose place is known."""

    def __init__(self, source: Source, sample: ValueSample, progress: Progress) -> None:
        lat, _ = source.places.centres(sample.cells)
        usable = np.flatnonzero(~np.isnan(lat) & ~np.isnan(sample.values).all(axis=0))
        sample = sample.of_columns(usable[:: max(1, math.ceil(usable.size / _MOST_CELLS))])
        stride = math.ceil(sample.steps.size / _MOST_STEPS)
        self._steps = sample.steps[::stride]
        self._cells = sample.cells
        self._values = np.maximum(sample.values[::stride], 0)
        self._lat, self._lon = source.places.centres(sample.cells)
        self._joules_per_unit = joules_per_square_metre(source.units)
        self._progress = progress
        self._stamped_days: np.ndarray | None = None
        #: In the values' units. It is the same for all periods, so that they are compared on the same days.
        self._least_peak = _LEAST_DAYLIGHT
        if self._joules_per_unit:
            self._least_peak *= min(source.times.step_seconds, HOUR) / self._joules_per_unit

        times = sample.times[::stride]
        self._utc_day = np.unique(times.seconds // DAY, return_inverse=True)[1]
        self._month = times.dates()[1]
        solar_days = (times.seconds[:, None] + self._lon * _SECONDS_PER_DEGREE) // DAY
        day_keys = solar_days * self._cells.size + np.arange(self._cells.size)
        #: [step, cell]: a number for each solar day of each cell.
        self._day = np.unique(day_keys, return_inverse=True)[1].reshape(day_keys.shape)

    def over_months(self, stamped_days: np.ndarray) -> SunFit:
        """The same sample, taken as monthly means by hour of the day."""
        fit = copy.copy(self)
        fit._stamped_days = stamped_days
        return fit

    def as_judged(self, periods: Periods) -> Periods:
        """The periods as this fit takes them."""
        if self._stamped_days is None or periods.usual_seconds >= DAY:
            return periods
        return periods.over_months(self._stamped_days)

    def _above(self, periods: Periods) -> np.ndarray:
        if not self._cells.size:
            return np.empty(self._values.shape)
        return self.as_judged(periods).mean_above_atmosphere(self._steps, self._lat, self._lon, self._progress)

    def _watts(self, periods: Periods) -> np.ndarray:
        if not self._joules_per_unit:
            return self._values
        return self._values * self._joules_per_unit / periods.seconds_summed(self._steps)[:, None]

    def _day_sums(self, values: np.ndarray) -> np.ndarray:
        """[step, cell]: the sum over each value's solar day."""
        return np.bincount(self._day.ravel(), values.ravel())[self._day]

    def misfit(self, periods: Periods) -> np.ndarray:
        """[step, cell], by the formula above. It is 0 where a value is missing or its day is dark."""
        is_known = ~np.isnan(self._values)
        values = np.where(is_known, self._values, 0.0)
        above = np.where(is_known, self._above(periods), 0.0)
        peaks = np.zeros(self._day.max(initial=0) + 1)
        np.maximum.at(peaks, self._day, values)
        peak = peaks[self._day]
        is_lit_day = peak > self._least_peak

        expected = above * self._day_sums(values) / np.maximum(self._day_sums(above), TWILIGHT)
        dark = np.where(is_lit_day, _DARK_SHARE * peak, 1.0)
        return np.where(is_lit_day, np.abs(np.log((values + dark) / (expected + dark))), 0.0)

    def is_likely_better(self, misfit: np.ndarray, other: np.ndarray) -> bool:
        """Whether ``misfit`` is clearly the smaller, or is so day after day, as it must be under the midnight sun."""
        if is_clearly_better(misfit, other):
            return True
        daily_gains = np.bincount(self._utc_day, (other - misfit).sum(axis=1))
        if daily_gains.size < _LEAST_DAYS:
            return False
        standard_error = daily_gains.std(ddof=1) / math.sqrt(daily_gains.size)
        return bool(daily_gains.mean() > _LIKELY_STANDARD_ERRORS * standard_error)

    def _indices(self, periods: Periods, least_above: float = 0.0) -> np.ndarray:
        """[step, cell]: the clearness index. NaN where the sun is too low, or gives under ``least_above`` W/m²."""
        above = self._above(periods)
        is_lit = above >= max(least_irradiance(periods), least_above)
        return np.asarray(self._watts(periods) / np.where(is_lit, above, np.nan))

    def give_same_index(self, one: Periods, other: Periods) -> bool:
        differences = np.abs(self._indices(one) - self._indices(other))
        known = differences[~np.isnan(differences)]
        return bool(known.size and known.mean() < _SAME_INDEX)

    def clear_index(self, periods: Periods) -> float:
        """The clearness index of the clearer times, which is near 0.7 nearly everywhere. NaN if the sun is never up."""
        indices = self._indices(periods)
        if np.isnan(indices).all():
            return math.nan
        return float(np.nanquantile(indices, _CLEAR_QUANTILE))

    def clear_index_outside_winter(self, days: Periods) -> float:
        """NaN if there are too few such days to expect a clear one."""
        indices = self._indices(days, _LEAST_OUTSIDE_WINTER)
        if (~np.isnan(indices)).any(axis=1).sum() < _DAYS_FOR_A_CLEAR_ONE:
            return math.nan
        return float(np.nanquantile(indices, _CLEAR_QUANTILE))

    def has_daylight(self) -> bool:
        return bool((self._values > 0).any())

    def cells_lit_at_night(self, periods: Periods, widest: Periods) -> np.ndarray:
        """The cells that are often bright although the sun is down for all of ``widest``."""
        is_bright = self._watts(periods) > _BROAD_DAYLIGHT
        night_counts = (is_bright & (self._above(widest) == 0)).sum(axis=0)
        return np.asarray(self._cells[night_counts > np.maximum(_NIGHT_SHARE * is_bright.sum(axis=0), _NIGHT_COUNT)])

    def shift(self, periods: Periods) -> Shift | None:
        """By how much the times are off the sun, if they clearly are.

        Each cell's months are judged apart, since stations may keep different zones, and summer time. Hills and fog
        also delay the morning. So the values must show more light than there was, which those cannot bring about.
        """
        is_too_bright = self._watts(periods) > self._above(periods) + TWILIGHT
        suspects = []
        for month in np.unique(self._month):
            in_month = self._month == month
            day_count = np.unique(self._utc_day[in_month]).size
            is_often = is_too_bright[in_month].sum(axis=0) >= max(2, day_count / 2)
            suspects += [(in_month, column) for column in np.flatnonzero(is_often)]
        if not suspects:
            return None

        unshifted = self.misfit(periods)
        shifted = np.stack([self.misfit(periods.later_by(-seconds)) for seconds in _ZONE_SHIFTS])
        for in_month, column in suspects:
            misfits = shifted[:, in_month, column]
            best = int(misfits.sum(axis=1).argmin())
            if is_clearly_better(misfits[best, :, None], unshifted[in_month, column, None]):
                return Shift(_ZONE_SHIFTS[best], int(self._steps[in_month][0]), int(self._cells[column]))
        return None


def is_better(misfit: np.ndarray, other: np.ndarray) -> bool:
    """Whether the first of two misfits, each [step, cell], is the smaller by enough to go by."""
    gains = other - misfit
    cell_count = max(1, int(gains.any(axis=0).sum()))
    return bool(gains.sum() > _LEAST_GAIN * cell_count)


def is_clearly_better(misfit: np.ndarray, other: np.ndarray) -> bool:
    """Whether it is also the smaller nearly wherever the two differ."""
    gains = other - misfit
    return is_better(misfit, other) and bool(gains.sum() > _CLEAR_SHARE * np.abs(gains).sum())
