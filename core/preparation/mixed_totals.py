"""Stopping where one record holds both running totals of sunlight and each step's own amounts.

A sample decides which of the two a record holds. So a few cells are watched as they stream, for what that rules out:
totals do not fall twice running, and amounts do not stay level above zero in the dark.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..errors import ChdError
from ..progress import Progress
from ..series.slabs import Slab
from ..series.source import Source
from ..series.times import DAY
from ..series.units import joules_per_square_metre
from ..space.stations import Stations
from ..space.window import Window
from .covered_periods import instants
from .derived import Derived
from .quantities import quantities_of
from .total_search import FoundTotals, TotalSearch, follows_a_step
from .total_signs import ROUNDING_SHARE
from .value_sample import GOLDEN_FRACTION, ValueSample

#: A sign counts if one cell shows it so many times within this long, which a stray faulty value does not bring about.
_LEAST_SIGNS = 3
_SIGN_SECONDS = 3 * DAY
#: The files of a grid change at all cells at once, so that a few cells show it.
_WATCHED_GRID_CELLS = 48
#: A total is level if it changes by less than this share, which allows for packing.
_LEVEL_SHARE = 1e-3
#: In J/m². The dullest day adds up to more, and a sensor's offset in one step to less.
_LEAST_LEVEL_JOULES = 2e5


def of_one_kind(source: Source, found: FoundTotals | None) -> Source:
    """The same values, which are refused once they contradict what was found."""
    has_sums = any(joules_per_square_metre(quantity.units) for quantity in quantities_of(source))
    if source.times.step_seconds >= DAY or not (found or has_sums):
        return source
    return _OfOneKind(source, found)


class _OfOneKind(Derived):
    def __init__(self, inner: Source, found: FoundTotals | None) -> None:
        super().__init__(inner)
        self._found = found
        self._is_table = isinstance(inner.places, Stations)
        self._quantities = quantities_of(inner)
        self._follows = follows_a_step(inner.times)
        #: These two are [quantity]. Only sums can stay level as totals do.
        units_joules = [joules_per_square_metre(quantity.units) or math.nan for quantity in self._quantities]
        self._least_level = _LEAST_LEVEL_JOULES / np.array(units_joules)
        self._is_total = np.full(len(self._quantities), found is not None)
        if found and found.is_total is not None:
            self._is_total = found.is_total

    def slabs(self, window: Window, steps: np.ndarray, progress: Progress) -> Iterator[Slab]:
        columns = self._watched_columns(window.cells().size)
        cells = window.cells()[columns]
        recent = ValueSample(steps[:0], self.times[steps[:0]], cells, np.empty((0, cells.size)))
        for slab in self.inner.slabs(window, steps, progress):
            recent = self._extended(recent, slab.steps, slab.values[:, columns])
            self._check(recent, progress)
            yield slab

    def _watched_columns(self, cell_count: int) -> np.ndarray:
        if self._is_table:
            return np.arange(cell_count)
        positions = np.arange(_WATCHED_GRID_CELLS) * GOLDEN_FRACTION % 1.0
        return np.unique((positions * cell_count).astype(int))

    def _extended(self, recent: ValueSample, steps: np.ndarray, values: np.ndarray) -> ValueSample:
        """The new steps, after as many of the earlier ones as a sign may need."""
        is_kept = recent.times.seconds >= self.times.seconds[steps[0]] - _SIGN_SECONDS
        steps = np.concatenate([recent.steps[is_kept], steps])
        return ValueSample(steps, self.times[steps], recent.cells, np.concatenate([recent.values[is_kept], values]))

    def _quantity_at(self, cells: np.ndarray) -> np.ndarray:
        """Indices into the quantities, of which a grid has only one."""
        return cells if self._is_table else np.zeros_like(cells)

    def _check(self, sample: ValueSample, progress: Progress) -> None:
        change = np.diff(sample.values, axis=0, prepend=np.nan)
        change[~self._follows[sample.steps] | (np.diff(sample.steps, prepend=-2) != 1)] = np.nan
        is_total = self._is_total[self._quantity_at(sample.cells)]
        if self._found:
            self._require_totals(sample, np.where(is_total, change, np.nan), self._found)
        if not is_total.all():
            self._require_amounts(sample, np.where(is_total, np.nan, change), progress)

    def _require_totals(self, sample: ValueSample, change: np.ndarray, found: FoundTotals) -> None:
        falls = change < -np.maximum(found.restarts.noise, ROUNDING_SHARE * (sample.values - change))
        falls[found.restarts.is_first(sample.times.seconds)] = False
        falls[sample.values < 0] = False  # marks for missing values
        sign = _repeated_sign(sample.times.seconds[1:], falls[1:] & falls[:-1])
        if sign:
            raise self._mixture(sample, *sign, "each step's own amounts", "running totals")

    def _require_amounts(self, sample: ValueSample, change: np.ndarray, progress: Progress) -> None:
        quantity_of_column = self._quantity_at(sample.cells)
        is_high = sample.values > self._least_level[quantity_of_column]
        is_level = is_high & (np.abs(change) < _LEVEL_SHARE * sample.values)
        rows = np.flatnonzero(is_level.any(axis=1))
        if rows.size < _LEAST_SIGNS:
            return
        lat, lon = self.places.centres(sample.cells)
        is_level[rows] &= ~(instants(sample.times).mean_above_atmosphere(rows, lat, lon, progress) > 0)
        sign = _repeated_sign(sample.times.seconds, is_level)
        if not sign:
            return
        row, column = sign
        days = _days_from(sample.of_columns([column]), row)
        if TotalSearch(self.inner, days, progress).in_grid(self._quantities[quantity_of_column[column]]):
            raise self._mixture(sample, row, column, "running totals", "each step's own amounts")

    def _mixture(self, sample: ValueSample, row: int, column: int, here: str, elsewhere: str) -> ChdError:
        label = self._quantities[self._quantity_at(sample.cells)[column]].label
        return ChdError(
            f"{label} in {self.name} holds {here} around {sample.times.text(row)}, but {elsewhere} at other times, "
            "as where ERA5 and ERA5-Land are mixed; give `INPUT` files of only one kind."
        )


def _repeated_sign(seconds: np.ndarray, is_sign: np.ndarray) -> tuple[int, int] | None:
    """The row and column of [step, cell] from which a sign shows often enough, if it ever does."""
    columns, rows = np.nonzero(is_sign.T)
    later = _LEAST_SIGNS - 1
    is_same_cell = columns[later:] == columns[:-later]
    is_soon = seconds[rows[later:]] - seconds[rows[:-later]] <= _SIGN_SECONDS
    firsts = np.flatnonzero(is_same_cell & is_soon)
    if not firsts.size:
        return None
    return int(rows[firsts[0]]), int(columns[firsts[0]])


def _days_from(sample: ValueSample, row: int) -> ValueSample:
    """The part of a sample in which a sign that starts at this row repeats."""
    elapsed = sample.times.seconds - sample.times.seconds[row]
    rows = np.flatnonzero((elapsed >= 0) & (elapsed <= _SIGN_SECONDS))
    return replace(sample, steps=sample.steps[rows], times=sample.times[rows], values=sample.values[rows])
