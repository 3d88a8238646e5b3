"""Reading a window of one stored variable along its chunks, so that a pass decompresses each chunk once."""

from __future__ import annotations

import itertools
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass

import numpy as np

from ...progress import Progress
from ...series.memory import Memory
from ...series.spool import Spooled
from ...space.window import Window
from ..backends.store import Store, Variable
from .layout import Layout
from .packing import unpack

#: One read cannot be cancelled; this many values decompress in about half a second.
_VALUES_PER_READ = 24_000_000


@dataclass(frozen=True)
class _Span:
    """A stretch of one axis in the file, what is wanted of it, and where that goes in the window."""

    in_file: slice
    wanted: slice | np.ndarray
    in_window: slice | np.ndarray


def _as_slice(index: np.ndarray) -> slice | np.ndarray:
    """A slice where one will do, since it copies nothing."""
    for step in (1, -1):
        if (np.diff(index) == step).all():
            stop = int(index[-1]) + step
            return slice(int(index[0]), stop if stop >= 0 else None, step)
    return index


def _spans(in_file: np.ndarray, chunk: int, most_chunks: int) -> list[_Span]:
    """Group the wanted indices into reads of adjacent chunks, with no chunk in two reads."""
    order = np.argsort(in_file)
    chunks = in_file[order] // chunk
    is_new = (np.diff(chunks) > 1) | (np.diff((chunks - chunks[0]) // most_chunks) > 0)
    spans = []
    for members in np.split(order, np.flatnonzero(is_new) + 1):
        first, last, members = int(in_file[members[0]]), int(in_file[members[-1]]), np.sort(members)
        spans.append(_Span(slice(first, last + 1), _as_slice(in_file[members] - first), _as_slice(members)))
    return spans


@dataclass(frozen=True)
class StoredSeries:
    """One variable in one store, at fixed positions along any dimensions but time, row and column."""

    store: Store
    variable: Variable
    dims: tuple[str, str, str]
    layout: Layout
    fixed: Mapping[str, int]

    @property
    def chunks(self) -> list[int]:
        return [dict(zip(self.variable.dims, self.variable.chunks)).get(dim, 1) for dim in self.dims]

    def read(self, window: Window, steps: np.ndarray, memory: Memory, progress: Progress) -> Iterator[np.ndarray]:
        """Physical values as [step, cell], in runs of any length up to a slab's. ``steps`` are the file's."""
        rows = self.layout.file_rows[window.rows.start : window.rows.stop]
        cols = self.layout.file_cols[window.col_numbers()]
        chunk_steps, chunk_rows, chunk_cols = self.chunks
        chunk_values = chunk_steps * chunk_rows * chunk_cols
        down, across = np.unique(rows // chunk_rows).size, np.unique(cols // chunk_cols).size
        slab_steps = memory.slab_steps(window.size)

        # One read takes as many chunks as is cheap: first across, then down, then on in time.
        read_values = min(_VALUES_PER_READ, memory.chunk_bytes // 16)
        at_once = max(1, read_values // chunk_values)
        col_spans = _spans(cols, chunk_cols, at_once)
        pieces = list(itertools.product(_spans(rows, chunk_rows, max(1, at_once // across)), col_spans))
        block_steps = chunk_steps * max(1, min(at_once // (across * down), slab_steps // chunk_steps))
        is_new = (np.diff(steps // block_steps) != 0) | (np.abs(np.diff(steps // chunk_steps)) > 1)

        for block in np.split(steps, np.flatnonzero(is_new) + 1):
            with ExitStack() as cleanup:
                # Chunks that run long in time can exceed the memory, the more so with two wind components.
                spools = block.size > slab_steps and 8 * block.size * window.size > memory.chunk_bytes
                spool = cleanup.enter_context(tempfile.TemporaryFile()) if spools else None
                held: list[np.ndarray | Spooled] = []
                for row_span, col_span in pieces:
                    progress.check()
                    stored = self._read_piece(block, row_span, col_span)
                    held.append(Spooled(spool, stored) if spool else stored)
                for start in range(0, block.size, slab_steps):
                    part = slice(start, min(start + slab_steps, block.size))
                    yield unpack(_assemble(window, pieces, [piece[part] for piece in held]), self.variable.attrs)

    def _read_piece(self, steps: np.ndarray, rows: _Span, cols: _Span) -> np.ndarray:
        index = {dim: slice(position, position + 1) for dim, position in self.fixed.items()}
        index.update(zip(self.dims, (slice(int(steps.min()), int(steps.max()) + 1), rows.in_file, cols.in_file)))
        stored = self.store.read(self.variable.name, [index[dim] for dim in self.variable.dims])
        dims = self.variable.dims
        if self.dims[0] not in dims:  # a file of one step may have no time dimension
            stored, dims = stored[None], (self.dims[0], *dims)
        stored = np.moveaxis(stored, [dims.index(dim) for dim in self.dims], [0, 1, 2])
        return stored.reshape(stored.shape[:3])[_as_slice(steps - steps.min())][:, rows.wanted][:, :, cols.wanted]


def _assemble(window: Window, pieces: list[tuple[_Span, _Span]], values: list[np.ndarray]) -> np.ndarray:
    steps = len(values[0])
    if len(pieces) == 1:
        return values[0].reshape(steps, -1)
    whole = np.empty((steps, len(window.rows), len(window.cols)), values[0].dtype)
    for (rows, cols), piece in zip(pieces, values):
        is_scattered = isinstance(rows.in_window, np.ndarray) and isinstance(cols.in_window, np.ndarray)
        whole[:, np.reshape(rows.in_window, (-1, 1)) if is_scattered else rows.in_window, cols.in_window] = piece  # type: ignore[arg-type]
    return whole.reshape(steps, -1)
