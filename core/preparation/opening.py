"""Opening an input as a prepared source."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any

from ..errors import ChdError
from ..progress import Progress
from ..reading.backends.file_store import FileStore
from ..reading.backends.store import Store
from ..reading.grids.grid_source import GridSource, holds_grids
from ..reading.grids.station_axes import holds_stations
from ..reading.grids.station_source import StationSource
from ..reading.inputs import InputFile, find_files
from ..reading.options import Reading
from ..reading.selection import parse_select
from ..reading.tables.data_frames import is_frame
from ..reading.tables.table_source import open_frame, open_table_files
from ..series.memory import Memory
from ..series.source import Source
from ..wording import counted
from .chain import prepare


@contextmanager
def open_source(data: Any, reading: Reading, progress: Progress) -> Iterator[Source]:
    """Open the input and prepare it as ``reading`` says. Its files stay open until the ``with`` block ends.

    ``data`` is the path of a file, a folder or a pattern; an xarray DataArray or Dataset; or a pandas
    DataFrame or Series, which is a table.
    """
    with ExitStack() as cleanup:
        source = _open_unprepared(data, reading, cleanup, progress)
        progress.info(
            f"Reading {source.variable} from {source.name}: {source.places}, {counted(source.steps, 'step')} from "
            f"{source.times.text(0)} to {source.times.text(-1)}."
        )
        prepared = prepare(source, reading, progress)
        prepared.record = {"input": source.path or source.name, **reading.record, **prepared.record}
        yield prepared


def _open_unprepared(data: Any, reading: Reading, cleanup: ExitStack, progress: Progress) -> Source:
    if isinstance(data, (str, os.PathLike)):
        return _open_path(os.fspath(data), reading, cleanup, progress)
    if is_frame(data):
        return open_frame(data, reading, progress)

    from ..reading.backends.xarray_store import XarrayStore

    store = XarrayStore(data)
    return _open_arrays(store.name, [store], reading, progress)


def _open_path(path_text: str, reading: Reading, cleanup: ExitStack, progress: Progress) -> Source:
    """Open all the files that the path names as one source. They are all tables or all grids."""
    files = find_files(path_text, cleanup, progress)
    path = Path(path_text).expanduser().absolute()
    name = path.name
    if len(files) > 1:
        name += f" ({len(files):,} files)"

    source: Source
    if files[0].is_table:
        source = open_table_files(name, files, reading, progress)
    else:
        stores = _open_stores(files, reading.reader, cleanup, progress)
        source = _open_arrays(name, stores, reading, progress)
    source.path = str(path)
    return source


def _open_stores(files: Sequence[InputFile], reader: str, cleanup: ExitStack, progress: Progress) -> list[Store]:
    # The stores share this list, by which they keep only a few of their files open at a time.
    open_stores: list[FileStore] = []
    stores: list[Store] = []
    for file in files:
        progress.check()
        store = FileStore(file.path, file.kind, reader, open_stores)
        cleanup.enter_context(closing(store))
        stores.append(store)
    return stores


def _open_arrays(name: str, stores: list[Store], reading: Reading, progress: Progress) -> Source:
    """The grid if there is one, and otherwise the stations."""
    if reading.time_zone:
        progress.warn(f"`TIME_ZONE` applies only to tables; the times of {name} are as it states them, or else UTC.")
    has_grid = holds_grids(stores)
    if not has_grid and holds_stations(stores):
        return StationSource(name, stores, reading, progress)
    if has_grid and reading.sites is not None:
        raise ChdError(f"Sites place the columns of a table, but {name} is a grid; leave `SITES` unset.")
    memory = Memory(int(reading.memory_mb))
    grid = GridSource(name, stores, reading.variable, parse_select(reading.select), memory, progress)
    # With a lower limit, the user has already dealt with marks such as -999.
    grid.watches_marks = reading.valid_min is None
    return grid
