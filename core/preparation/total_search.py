"""Finding which of a source's series are running totals of sunlight, from a sample of their values."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..progress import Progress
from ..series.source import Source
from ..series.times import DAY, Times
from ..series.units import joules_per_square_metre
from ..wording import listing
from .covered_periods import before, instants
from .quantities import Quantity
from .sun import SOLAR_CONSTANT
from .sun_fit import TWILIGHT
from .total_signs import Restarts, restarts_in
from .value_sample import ValueSample

#: Totals of sunlight grow on at least this share of the days, and are level for this share of the time. Rain's do not.
_LEAST_LIT_DAYS_SHARE = 0.9
_LEAST_DARK_SHARE = 0.15
_LEAST_DAYS = 3
#: Of a table with more series than this, so many are judged, and the others follow them.
_MOST_SERIES_JUDGED = 200


@dataclass(frozen=True)
class FoundTotals:
    restarts: Restarts
    #: For each series of a table, whether it is a total. None if all cells are.
    is_total: np.ndarray | None = None


def follows_a_step(times: Times) -> np.ndarray:
    """For each step, whether the one before it lies one usual step earlier."""
    follows = np.ones(len(times), dtype=bool)
    follows[0] = False
    follows[times.breaks()] = False
    return follows


class TotalSearch:
    """Judges a sample of a source."""

    def __init__(self, source: Source, sample: ValueSample, progress: Progress) -> None:
        self._places = source.places
        self._sample = sample
        self._progress = progress
        self._step_seconds = source.times.step_seconds
        #: For each of the sample's steps, whether the one before it there lies one usual step earlier.
        self._follows = follows_a_step(source.times)[sample.steps] & (np.diff(sample.steps, prepend=-2) == 1)

    def in_grid(self, quantity: Quantity) -> FoundTotals | None:
        restarts = self._restarts_of(quantity, self._sample)
        return FoundTotals(restarts) if restarts else None

    def in_table(self, quantities: list[Quantity]) -> FoundTotals | None:
        """The series are judged one by one, since totals may stand beside other things."""
        stride = math.ceil(len(quantities) / _MOST_SERIES_JUDGED)
        totals: dict[int, Restarts] = {}
        unsure = []
        for column in range(0, len(quantities), stride):
            quantity = quantities[column]
            restarts = self._restarts_of(quantity, self._sample.of_columns([column]))
            if restarts and quantity.may_be_sunlight:
                totals[column] = restarts
            elif restarts:
                unsure.append(quantity.label)
        if unsure:
            self._progress.warn(
                f"The values of {listing(unsure)} look like running totals of sunlight, and are used as they are; "
                "if they are such totals, set `UNITS`, as to J/m2, to have each step's own amount taken."
            )
        if not totals:
            return None

        first = min(totals)
        shared = self._restarts_of(quantities[first], self._sample.of_columns(list(totals)))
        # Totals that start again at different hours, as at each one's own midnight, show that by their falls.
        restarts = shared or totals[first].without_rhythm()
        is_total = self._never_falls(restarts) & np.array([quantity.may_be_sunlight for quantity in quantities])
        is_total[list(totals)] = True
        return FoundTotals(restarts, is_total)

    def _never_falls(self, restarts: Restarts) -> np.ndarray:
        """For each series, whether it could be such a total too, though it is too dark or gappy to show it."""
        is_between = self._follows & ~restarts.is_first(self._sample.times.seconds)
        change = np.diff(self._sample.values, axis=0, prepend=np.nan)[is_between]
        return np.asarray(~(change < -restarts.noise).any(axis=0))

    def _restarts_of(self, quantity: Quantity, sample: ValueSample) -> Restarts | None:
        """When the sample's totals start again, or None if it holds no totals of sunlight."""
        if quantity.has_speed_units:
            return None
        if not quantity.has_sunlight_units:
            restarts = restarts_in(sample, self._follows, self._step_seconds, np.full(sample.values.shape, math.inf))
            return restarts if restarts and _grows_like_sunlight(sample, self._follows, restarts.noise) else None

        joules_per_unit = joules_per_square_metre(quantity.units)
        units_per_watt = self._step_seconds / joules_per_unit if joules_per_unit else 1.0
        local_watts = self._most_local_watts(sample)
        if local_watts is None:
            most_per_step = np.full(sample.values.shape, SOLAR_CONSTANT * units_per_watt)
        else:
            most_per_step = local_watts * units_per_watt
            if not (sample.values > most_per_step).any():
                return None  # a total outlasts the sun, so these are each step's own amounts
        return restarts_in(sample, self._follows, self._step_seconds, most_per_step)

    def _most_local_watts(self, sample: ValueSample) -> np.ndarray | None:
        """[step, cell]: more than the sun gives over the step before, or at its end. None if that is not known."""
        lat, lon = self._places.centres(sample.cells)
        if self._step_seconds >= DAY or np.isnan(lat).any():
            return None
        times = sample.times
        steps = np.arange(len(times))
        spans = [before(times, self._step_seconds), instants(times)]
        above = [span.mean_above_atmosphere(steps, lat, lon, self._progress) for span in spans]
        return np.asarray(np.max(above, axis=0) + TWILIGHT)


def _grows_like_sunlight(sample: ValueSample, follows: np.ndarray, noise: float) -> bool:
    """Whether totals in other units, or in none, grow on nearly all days and never at some hours."""
    rises = (np.diff(sample.values, axis=0, prepend=np.nan) > noise).any(axis=1)[follows]
    seconds = sample.times.seconds[follows]
    days = np.unique(seconds // DAY).size
    lit_days = np.unique(seconds[rises] // DAY).size
    dark_share = 1 - np.unique(seconds[rises] % DAY).size / np.unique(seconds % DAY).size
    cut_days = 2 * (np.diff(sample.steps) > 1).sum() + 2  # a run of days may begin after dusk, and end before dawn
    is_lit_daily = lit_days >= max(_LEAST_DAYS, _LEAST_LIT_DAYS_SHARE * (days - cut_days))
    return bool(is_lit_daily and dark_share >= _LEAST_DARK_SHARE)
