"""Reading a window of one stored variable along its chunks, so that a pass decompresses each chunk once.

A *chunk* is what the file compresses as a whole. The wanted steps are cut into *blocks*, and the window into *pieces*,
both along the edges of chunks. One read fetches one piece of one block. A block's pieces are held until all of its
steps have been handed out.
"""

from __future__ import annotations

import itertools
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...progress import Progress
from ...series.memory import Memory
from ...series.spool import Spooled
from ...space.window import Window
from ..backends.store import Store, Variable
from .layout import Layout
from .packing import unpack

#: One read cannot be cancelled; this many values decompress in about half a second.
_MOST_VALUES_PER_READ = 24_000_000
#: A value that is held takes four bytes in each of two wind components.
_BYTES_PER_HELD_VALUE = 8
#: While it is being read, the back end may have a copy of it.
_BYTES_PER_READ_VALUE = 2 * _BYTES_PER_HELD_VALUE


@dataclass(frozen=True)
class _Span:
    """A stretch of the rows or of the columns that one read covers."""

    #: What is read.
    in_file: slice
    #: What is wanted of that, in the window's order.
    wanted: slice | np.ndarray
    #: Where that goes in the window.
    in_window: slice | np.ndarray


@dataclass(frozen=True)
class _Piece:
    rows: _Span
    cols: _Span

    @property
    def in_window(self) -> tuple[Any, Any]:
        """The index of its cells in an array of [row, column]."""
        rows = self.rows.in_window
        cols = self.cols.in_window
        if isinstance(rows, np.ndarray) and isinstance(cols, np.ndarray):
            return rows[:, None], cols  # numpy would otherwise pair each row with one column
        return rows, cols


@dataclass(frozen=True)
class _ReadPlan:
    pieces: list[_Piece]
    #: A whole number of chunks.
    block_steps: int


@dataclass(frozen=True)
class StoredSeries:
    """One variable in one store, at fixed positions along any dimensions but time, row and column."""

    store: Store
    variable: Variable
    #: Empty for a scalar time. Two for forecasts, whose steps are numbered one forecast after the other.
    time_dims: tuple[str, ...]
    layout: Layout
    #: The index along each further dimension.
    fixed: Mapping[str, int]

    @property
    def chunk_steps(self) -> int:
        chunks = [self.variable.chunk_along(dim) for dim in self.time_dims]
        if len(chunks) == 2 and max(chunks) > 1:
            return chunks[0] * self._steps_per_forecast
        return max(chunks, default=1)

    @property
    def _steps_per_forecast(self) -> int:
        return self.variable.size_along(self.time_dims[-1])

    def read(self, window: Window, steps: np.ndarray, memory: Memory, progress: Progress) -> Iterator[np.ndarray]:
        """Physical values as [step, cell], in runs of any length up to a slab's. ``steps`` are the file's."""
        plan = self._plan_reads(window, memory)
        slab_steps = memory.slab_steps(window.size)
        for block in self._split_into_blocks(steps, plan.block_steps):
            with ExitStack() as cleanup:
                spool = None
                if _is_too_large_to_hold(block, window, memory):
                    spool = cleanup.enter_context(tempfile.TemporaryFile())
                held: list[np.ndarray | Spooled] = []
                for piece in plan.pieces:
                    progress.check()
                    stored = self._read_piece(block, piece)
                    held.append(Spooled(spool, stored) if spool else stored)
                for start in range(0, block.size, slab_steps):
                    run = slice(start, min(start + slab_steps, block.size))
                    yield unpack(_assemble(window, plan.pieces, held, run), self.variable.attrs)

    def _plan_reads(self, window: Window, memory: Memory) -> _ReadPlan:
        """Let one read take as many chunks as is cheap: first across the window, then down it, then on in time."""
        file_rows = self.layout.file_rows[window.rows.start : window.rows.stop]
        file_cols = self.layout.file_cols[window.col_numbers()]
        chunk_rows, chunk_cols = (self.variable.chunk_along(dim) for dim in self.layout.dims)
        chunks_down = np.unique(file_rows // chunk_rows).size
        chunks_across = np.unique(file_cols // chunk_cols).size

        values_per_read = min(_MOST_VALUES_PER_READ, memory.chunk_bytes // _BYTES_PER_READ_VALUE)
        values_per_chunk = self.chunk_steps * chunk_rows * chunk_cols
        chunks_per_read = max(1, values_per_read // values_per_chunk)

        col_spans = _spans(file_cols, chunk_cols, most_chunks=chunks_per_read)
        row_spans = _spans(file_rows, chunk_rows, most_chunks=max(1, chunks_per_read // chunks_across))
        pieces = [_Piece(rows, cols) for rows, cols in itertools.product(row_spans, col_spans)]

        time_chunks_per_read = chunks_per_read // (chunks_across * chunks_down)
        time_chunks_per_slab = memory.slab_steps(window.size) // self.chunk_steps
        time_chunks = max(1, min(time_chunks_per_read, time_chunks_per_slab))
        return _ReadPlan(pieces, block_steps=time_chunks * self.chunk_steps)

    def _split_into_blocks(self, steps: np.ndarray, block_steps: int) -> list[np.ndarray]:
        """Cut at each multiple of ``block_steps``, and wherever reading on would decompress an unwanted chunk."""
        enters_block = np.diff(steps // block_steps) != 0
        skips_chunk = np.abs(np.diff(steps // self.chunk_steps)) > 1
        return np.split(steps, np.flatnonzero(enters_block | skips_chunk) + 1)

    def _read_piece(self, steps: np.ndarray, piece: _Piece) -> np.ndarray:
        """Stored values as [step, row, column], in the window's order."""
        first_step = int(steps.min())
        box = self._read_box(slice(first_step, int(steps.max()) + 1), piece.rows.in_file, piece.cols.in_file)
        box = box[_as_slice(steps - first_step)]
        box = box[:, piece.rows.wanted]
        return box[:, :, piece.cols.wanted]

    def _read_box(self, steps: slice, rows: slice, cols: slice) -> np.ndarray:
        """Stored values as [step, row, column]."""
        if len(self.time_dims) < 2:
            return self._read_along([steps] if self.time_dims else [], rows, cols)
        length = self._steps_per_forecast
        forecasts = range(steps.start // length, (steps.stop - 1) // length + 1)
        if self.chunk_steps > 1:  # whole forecasts in one read, so that no chunk is decompressed twice
            box = self._read_along([slice(forecasts.start, forecasts.stop), slice(0, length)], rows, cols)
            first_step = forecasts.start * length
            return box[steps.start - first_step : steps.stop - first_step]
        boxes = []
        for forecast in forecasts:
            first_step = forecast * length
            leads = slice(max(steps.start - first_step, 0), min(steps.stop - first_step, length))
            boxes.append(self._read_along([slice(forecast, forecast + 1), leads], rows, cols))
        return np.concatenate(boxes)

    def _read_along(self, times: list[slice], rows: slice, cols: slice) -> np.ndarray:
        """As [step, row, column], whatever the order in the file. ``times`` has a slice for each time dimension."""
        main_dims = (*self.time_dims, *self.layout.dims)
        index = {dim: slice(position, position + 1) for dim, position in self.fixed.items()}
        index.update(zip(main_dims, (*times, rows, cols)))
        dims = self.variable.dims
        stored = self.store.read(self.variable.name, [index[dim] for dim in dims])
        stored = np.moveaxis(stored, [dims.index(dim) for dim in main_dims], range(len(main_dims)))
        return stored.reshape(-1, rows.stop - rows.start, cols.stop - cols.start)


def _is_too_large_to_hold(block: np.ndarray, window: Window, memory: Memory) -> bool:
    """Chunks that run long in time can make a block far longer than a slab. It must then wait on disk."""
    block_bytes = _BYTES_PER_HELD_VALUE * block.size * window.size
    return block.size > memory.slab_steps(window.size) and block_bytes > memory.chunk_bytes


def _spans(file_indices: np.ndarray, chunk_length: int, most_chunks: int) -> list[_Span]:
    """Group a window's rows or columns into reads of adjacent chunks, with no chunk in two reads.

    ``file_indices`` holds the index in the file of each of the window's rows or columns.
    """
    in_file_order = np.argsort(file_indices)
    chunks = file_indices[in_file_order] // chunk_length
    skips_chunk = np.diff(chunks) > 1
    read_is_full = np.diff((chunks - chunks[0]) // most_chunks) > 0
    groups = np.split(in_file_order, np.flatnonzero(skips_chunk | read_is_full) + 1)
    return [_span_over(np.sort(group), file_indices) for group in groups]


def _span_over(in_window: np.ndarray, file_indices: np.ndarray) -> _Span:
    in_file = file_indices[in_window]
    first = int(in_file.min())
    last = int(in_file.max())
    return _Span(in_file=slice(first, last + 1), wanted=_as_slice(in_file - first), in_window=_as_slice(in_window))


def _as_slice(indices: np.ndarray) -> slice | np.ndarray:
    """The same indices as a slice if they run up or down by one, since a slice copies nothing."""
    for direction in (1, -1):
        if (np.diff(indices) == direction).all():
            stop = int(indices[-1]) + direction
            return slice(int(indices[0]), stop if stop >= 0 else None, direction)
    return indices


def _assemble(window: Window, pieces: list[_Piece], held: list[np.ndarray | Spooled], run: slice) -> np.ndarray:
    """A run of a block's steps as [step, cell], from the values that are held for each piece."""
    steps = run.stop - run.start
    if len(pieces) == 1:
        return held[0][run].reshape(steps, -1)
    runs = [values[run] for values in held]
    whole = np.empty((steps, len(window.rows), len(window.cols)), runs[0].dtype)
    for piece, values in zip(pieces, runs):
        rows, cols = piece.in_window
        whole[:, rows, cols] = values
    return whole.reshape(steps, -1)
