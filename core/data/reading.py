"""Opening an input as a prepared source."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..errors import ChdError, require_choice, require_whole
from ..progress import Progress
from .conversion import CONVERSIONS, WindCapacityFactor
from .formats.opening import READERS, open_store
from .formats.store import Store
from .gridded import GridSource
from .source import Memory, Source

LEAST_MEMORY_MB = 16


@dataclass(frozen=True)
class Reading:
    """What to read and how to prepare it. Each field is the Processing parameter of the same name."""

    variable: str = ""
    convert: str = "none"
    reader: str = "auto"
    memory_mb: int = 2048

    def __post_init__(self) -> None:
        require_choice("CONVERT", self.convert, CONVERSIONS)
        require_choice("READER", self.reader, READERS)
        require_whole("MEMORY_MB", self.memory_mb, LEAST_MEMORY_MB)


@contextmanager
def open_source(data: Any, reading: Reading, progress: Progress) -> Iterator[Source]:
    """``data`` is a path, or an xarray DataArray or Dataset."""
    store: Store
    if isinstance(data, (str, os.PathLike)):
        if not os.fspath(data).strip():
            raise ChdError("INPUT is empty; give the path of a NetCDF file.")
        path = Path(data).expanduser().absolute()
        store, origin = open_store(path, reading.reader), str(path)
    else:
        from .formats.xarray_store import XarrayStore

        store = XarrayStore(data)
        origin = store.name
    with closing(store):
        source: Source = GridSource(store, reading.variable or "", Memory(int(reading.memory_mb)), progress)
        if reading.convert == "wind_cf":
            source = WindCapacityFactor(source)
        source.path = origin if isinstance(data, (str, os.PathLike)) else ""
        source.record = {"input": origin, **source.record, "convert": reading.convert}
        if "synthetic" in store.attrs:
            source.record["synthetic"] = str(store.attrs["synthetic"])
        rows, cols = source.places.shape
        progress.info(
            f"Reading {source.record['variable']} from {source.name} with {store.reader}: "
            f"{rows} × {cols} cells ({source.places.extent}), {source.steps:,} steps."
        )
        yield source
