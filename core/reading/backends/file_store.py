"""Choosing the back end that opens a file, and keeping few files open at a time."""

from __future__ import annotations

import importlib.util
import sys
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ...errors import ChdError, require_choice
from .classic_netcdf import promised_bytes
from .store import Store, damaged

READERS = ("auto", "gdal", "xarray")
CLASSIC_NETCDF = (b"CDF\x01", b"CDF\x02", b"CDF\x05")
_MODULES: dict[str, dict[str, tuple[str, ...]]] = {
    "netcdf": {"gdal": ("osgeo",), "xarray": ("xarray", "netCDF4")},
    "zarr": {"gdal": ("osgeo",), "xarray": ("xarray", "zarr")},
    "grib": {"gdal": ("osgeo",), "xarray": ("osgeo",)},
}
#: Each open file holds a handle and a chunk cache.
_MOST_OPEN = 4


def _is_installed(module: str) -> bool:
    try:
        return importlib.util.find_spec(module) is not None
    except (ImportError, ValueError):
        return False


def choose_reader(reader: str, kind: str = "netcdf") -> str:
    require_choice("READER", reader, READERS)
    # Importing netCDF4 can crash QGIS, so inside it GDAL comes first.
    preferred = ["gdal", "xarray"] if "qgis" in sys.modules else ["xarray", "gdal"]
    for candidate in preferred if reader == "auto" else [reader]:
        if all(_is_installed(module) for module in _MODULES[kind][candidate]):
            return candidate
    if kind == "grib":
        raise ChdError("GRIB needs GDAL's Python package, which QGIS has; install it, or convert the file to NetCDF.")
    if reader == "auto":
        raise ChdError(f"Neither GDAL nor {' with '.join(_MODULES[kind]['xarray'])} is installed; install one of them.")
    needs = " and ".join(_MODULES[kind][reader])
    raise ChdError(f"`READER` {reader} needs {needs}, which this Python lacks; set `READER` to auto.")


def _open_store(path: Path, kind: str, reader: str) -> Store:
    # The imports are late because either back end may be absent.
    try:
        chosen = choose_reader(reader, kind)
        if kind == "grib":
            from .grib_store import GribStore

            return GribStore(path)
        if chosen == "gdal":
            from .gdal_store import GdalStore

            return GdalStore(path)
        from .xarray_store import XarrayStore

        return XarrayStore(path)
    except ImportError as error:
        raise ChdError(f"`READER` {reader} cannot be loaded ({error}); choose another `READER`.") from error


def _require_whole(path: Path) -> None:
    with path.open("rb") as file:
        if file.read(4) in CLASSIC_NETCDF:
            file.seek(0)
            promised, size = promised_bytes(file), path.stat().st_size
            if promised is None:
                raise damaged(path.name, "its header is incomplete")
            if size < promised:
                raise damaged(path.name, f"it has {size:,} of {promised:,} bytes")


class FileStore(Store):
    """A file that is opened when it is read. ``opened`` is shared by an input's files, latest last."""

    def __init__(self, path: Path, kind: str, reader: str, opened: list[FileStore]) -> None:
        if kind == "netcdf":
            _require_whole(path)
        self._recipe, self._opened = (path, kind, reader), opened
        self._store: Store | None = None
        store = self._open()
        self.name, self.reader, self.variables, self.attrs = store.name, store.reader, store.variables, store.attrs

    def _open(self) -> Store:
        if self._store is None:
            self._store = _open_store(*self._recipe)
        else:
            self._opened.remove(self)
        self._opened.append(self)
        if len(self._opened) > _MOST_OPEN:
            self._opened[0].close()
        return self._store

    def read(self, name: str, index: Sequence[slice] | None = None) -> np.ndarray:
        return self._open().read(name, index)

    def close(self) -> None:
        if self._store is not None:
            self._store.close()
            self._store = None
            self._opened.remove(self)
