"""Opening an input as a prepared source."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any

from ..errors import ChdError
from ..progress import Progress
from ..reading.backends.file_store import FileStore
from ..reading.backends.store import Store
from ..reading.grids.grid_source import GridSource
from ..reading.inputs import find_files
from ..reading.options import Reading
from ..reading.selection import parse_select
from ..reading.tables.table_source import TableSource
from ..series.memory import Memory
from ..series.source import Source
from .chain import prepare


@contextmanager
def open_source(data: Any, reading: Reading, progress: Progress) -> Iterator[Source]:
    """``data`` is a file, folder or pattern, or an xarray DataArray or Dataset."""
    with ExitStack() as cleanup:
        source = _open(data, reading, cleanup, progress)
        progress.info(
            f"Reading {source.variable} from {source.name}: {source.places}, {source.steps:,} steps from "
            f"{source.times.text(0)} to {source.times.text(-1)}."
        )
        prepared = prepare(source, reading, progress)
        prepared.record = {"input": source.path or source.name, **reading.record, **prepared.record}
        yield prepared


def _open(data: Any, reading: Reading, cleanup: ExitStack, progress: Progress) -> Source:
    memory, path = Memory(int(reading.memory_mb)), ""
    stores: list[Store]
    if isinstance(data, (str, os.PathLike)):
        files = find_files(os.fspath(data), cleanup, progress)
        path = str(Path(data).expanduser().absolute())
        name = Path(path).name + (f" ({len(files):,} files)" if len(files) > 1 else "")
        if files[0].is_table:
            table = TableSource(name, files, reading, memory, progress)
            table.path = path
            return table
        opened: list[FileStore] = []
        stores = []
        for file in files:
            progress.check()
            stores.append(cleanup.enter_context(closing(FileStore(file.path, file.kind, reading.reader, opened))))
    else:
        from ..reading.backends.xarray_store import XarrayStore

        stores = [XarrayStore(data)]
        name = stores[0].name
    if reading.sites is not None:
        raise ChdError(f"`SITES` places the columns of a table, but {name} is a grid; clear `SITES`.")
    grid = GridSource(name, stores, reading.variable, parse_select(reading.select), memory, progress)
    grid.path, grid.watches_marks = path, reading.valid_min is None
    return grid
