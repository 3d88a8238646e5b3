"""A small part of a source's values, from which to judge what they are.

A sample depends on the input alone, so each worker that opens the input draws the same one and concludes the same.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..progress import Progress
from ..series.source import Source
from ..series.times import DAY, Times
from ..space.stations import Stations
from ..space.window import Window

#: So many neighbours in a grid's row mostly lie in one of the file's chunks.
_GRID_CELLS = 24
#: Where in the record the runs of days lie. Uneven shares fall in different seasons for most numbers of years.
_RUN_POSITIONS = (0.1, 0.47, 0.88)
#: A run has several dawns and dusks, and enough steps where those are a day or more apart.
_RUN_SECONDS = 4 * DAY
_LEAST_RUN_STEPS = 24
#: An input of up to this many values, in up to this many chunks of time, is read at all steps in a moment.
_FEW_VALUES = 5_000_000
_FEW_CHUNKS = 1000
#: Of a larger one, a scattered sample takes this share of the steps, but within these numbers.
_SCATTERED_SHARE = 0.05
_LEAST_SCATTERED_STEPS = 96
_MOST_SCATTERED_STEPS = 256
#: The multiples of this fraction spread evenly, and fall in step with no cycle.
GOLDEN_FRACTION = (math.sqrt(5) - 1) / 2
#: A search of the whole grid looks at this many steps, so that some of them are by day.
_SEARCHED_STEPS = 5


@dataclass(frozen=True)
class ValueSample:
    """Some steps at all of a table's series, or at a few cells of a grid."""

    #: Ascending indices into the source's times, and those times.
    steps: np.ndarray
    times: Times
    cells: np.ndarray
    #: [step, cell], in double precision.
    values: np.ndarray

    def of_columns(self, columns: np.ndarray | list[int]) -> ValueSample:
        """The same steps, at the cells with these positions in the sample."""
        return ValueSample(self.steps, self.times, self.cells[columns], self.values[:, columns])


def runs_of_days(source: Source, progress: Progress) -> ValueSample:
    """A few runs of consecutive steps from across the record, or all of a short one."""
    seconds = source.times.seconds
    runs = []
    for position in _RUN_POSITIONS:
        start = int(position * seconds.size)
        stop = int(np.searchsorted(seconds, seconds[start] + _RUN_SECONDS))
        runs.append(np.arange(start, max(stop, start + _LEAST_RUN_STEPS)))
    steps = np.unique(np.concatenate(runs))
    if steps[-1] >= seconds.size:
        steps = _with_end_moved_in(steps, seconds.size)
    return _sample_at(source, steps, progress)


def _with_end_moved_in(steps: np.ndarray, step_count: int) -> np.ndarray:
    """For runs that reach past the record's end. One that is hardly longer than they are is taken whole."""
    if step_count <= 2 * steps.size:
        return np.arange(step_count)
    return steps[steps < step_count]


def scattered_steps(source: Source, density: int, progress: Progress) -> ValueSample:
    """Steps from all seasons and hours, in whole chunks, and ``density`` times as many as usual."""
    has_few_chunks = isinstance(source.places, Stations) or source.raw.steps <= _FEW_CHUNKS * source.raw.chunk_steps
    if has_few_chunks and source.raw.steps * source.places.size <= _FEW_VALUES:
        return _sample_at(source, np.arange(source.steps), progress)
    wanted = density * np.clip(_SCATTERED_SHARE * source.steps, _LEAST_SCATTERED_STEPS, _MOST_SCATTERED_STEPS)
    # A longer chunk costs more and tells more, though less than its steps would tell if they lay apart.
    wanted_chunks = math.ceil(wanted / math.sqrt(source.chunk_steps))
    chunk_of_step = np.arange(source.steps) // source.chunk_steps
    positions = np.arange(wanted_chunks) * GOLDEN_FRACTION % 1.0
    chunks = (positions * (chunk_of_step[-1] + 1)).astype(int)
    return _sample_at(source, np.flatnonzero(np.isin(chunk_of_step, chunks)), progress)


def _sample_at(source: Source, steps: np.ndarray, progress: Progress) -> ValueSample:
    if isinstance(source.places, Stations):
        return _read(source, source.places.whole, steps, progress)
    row_count, col_count = source.places.shape
    sample = _read(source, _window_at(source, row_count // 2, col_count // 2), steps, progress)
    if _varies(sample.values).any() or sample.cells.size == source.places.size:
        return sample
    # The middle may be sea in data of the land, or lie in the polar night.
    return _read(source, _liveliest_window(source, steps, progress), steps, progress)


def _varies(values: np.ndarray) -> np.ndarray:
    """For each cell of [step, cell], whether it has two different values."""
    return np.asarray(np.fmax.reduce(values) > np.fmin.reduce(values))


def _liveliest_window(source: Source, steps: np.ndarray, progress: Progress) -> Window:
    """Around a cell that varies, in the row that has the most of those."""
    stride = max(1, min(steps.size, _LEAST_RUN_STEPS) // _SEARCHED_STEPS)
    searched = steps[::stride][:_SEARCHED_STEPS]
    highest = np.full(source.places.size, np.nan)
    lowest = np.full(source.places.size, np.nan)
    for slab in source.slabs(source.places.whole, searched, progress):
        highest = np.fmax(highest, np.fmax.reduce(slab.values))
        lowest = np.fmin(lowest, np.fmin.reduce(slab.values))
    varies = (highest > lowest).reshape(source.places.shape)
    row = int(varies.sum(axis=1).argmax())
    cols = np.flatnonzero(varies[row])
    return _window_at(source, row, int(cols[cols.size // 2]) if cols.size else 0)


def _window_at(source: Source, row: int, middle_col: int) -> Window:
    _, col_count = source.places.shape
    first_col = max(0, min(middle_col - _GRID_CELLS // 2, col_count - _GRID_CELLS))
    return Window(range(row, row + 1), range(first_col, min(first_col + _GRID_CELLS, col_count)), col_count)


def _read(source: Source, window: Window, steps: np.ndarray, progress: Progress) -> ValueSample:
    values = np.concatenate([slab.values for slab in source.slabs(window, steps, progress)])
    return ValueSample(steps, source.times[steps], window.cells(), values.astype(float))
