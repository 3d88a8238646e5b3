"""Choosing the back end that opens a file, and keeping few files open at a time."""

from __future__ import annotations

import importlib.util
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from ...errors import ChdError, require_choice
from ..grib.grib_store import GribStore
from .classic_netcdf import refuse_if_truncated
from .hdf5_files import refuse_if_cut_short
from .store import Store

READERS = ("auto", "gdal", "xarray")
#: For each kind of file, the modules that each reader needs.
_NEEDED_MODULES: dict[str, dict[str, tuple[str, ...]]] = {
    "netcdf": {"gdal": ("osgeo",), "xarray": ("xarray", "netCDF4")},
    "zarr": {"gdal": ("osgeo",), "xarray": ("xarray", "zarr")},
}
_INSTALL_ZARR = 'pip install "chd-toolbox[zarr]"'
#: Each open file holds a handle and a chunk cache.
_MOST_OPEN_FILES = 4


def choose_reader(reader: str, kind: str = "netcdf") -> str:
    """The reader, "gdal" or "xarray", that READER stands for and that this Python has for this kind of file."""
    require_choice("READER", reader, READERS)
    for candidate in _candidates(reader):
        if all(_is_installed(module) for module in _NEEDED_MODULES[kind][candidate]):
            return candidate
    raise ChdError(_missing_reader_message(reader, kind))


def _candidates(reader: str) -> list[str]:
    if reader != "auto":
        return [reader]
    if "qgis" in sys.modules:  # importing netCDF4 can crash QGIS
        return ["gdal", "xarray"]
    return ["xarray", "gdal"]


def _is_installed(module: str) -> bool:
    try:
        return importlib.util.find_spec(module) is not None
    except (ImportError, ValueError):
        return False


def _missing_reader_message(reader: str, kind: str) -> str:
    if kind == "zarr" and reader == "auto":
        return f"Zarr needs GDAL, or xarray with zarr, and this Python has neither; run {_INSTALL_ZARR}."
    if reader == "auto":
        return "Neither GDAL nor xarray with netCDF4 is installed; install one of them."
    modules = " and ".join(_NEEDED_MODULES[kind][reader])
    remedy = "set `READER=auto`"
    if kind == "zarr" and reader == "xarray":
        remedy = f"run {_INSTALL_ZARR}, or {remedy}"
    return f"`READER={reader}` needs {modules}, which this Python lacks; {remedy}."


def _open_store(path: Path, kind: str, reader: str) -> Store:
    if kind == "grib":
        return GribStore(path)
    chosen = choose_reader(reader, kind)
    # The imports are late because either back end may be absent.
    try:
        if chosen == "gdal":
            from .gdal_store import GdalStore

            return GdalStore(path)
        if kind == "netcdf":
            from .netcdf4_store import Netcdf4Store

            return Netcdf4Store(path)
        from .xarray_store import XarrayStore

        return XarrayStore(path)
    except ImportError as error:
        raise ChdError(f"The {chosen} reader cannot be loaded ({error}); set `READER` to the other one.") from error


class FileStore(Store):
    """A file that is opened whenever it is read, and closed when others have been read since.

    An input may have thousands of files. They share the list ``opened``, which holds those that are open, with the
    one read last at its end.
    """

    def __init__(self, path: Path, kind: str, reader: str, opened: list[FileStore]) -> None:
        if kind == "netcdf":
            refuse_if_truncated(path)
            refuse_if_cut_short(path)
        self._path = path
        self._kind = kind
        self._wanted_reader = reader
        self._opened = opened
        self._store: Store | None = None
        store = self._open()
        self.name = store.name
        self.reader = store.reader
        self.variables = store.variables
        self.attrs = store.attrs
        self.unreadable = store.unreadable
        self.groups = store.groups

    def _open(self) -> Store:
        """Open the file if it is closed, and move it to the end of the open ones."""
        if self._store is None:
            self._store = _open_store(self._path, self._kind, self._wanted_reader)
        else:
            self._opened.remove(self)
        self._opened.append(self)
        if len(self._opened) > _MOST_OPEN_FILES:
            self._opened[0].close()
        return self._store

    def read(self, name: str, index: Sequence[slice] | None = None) -> np.ndarray:
        return self._open().read(name, index)

    def former_names(self) -> Mapping[str, str]:
        return self._open().former_names()

    def close(self) -> None:
        if self._store is not None:
            self._store.close()
            self._store = None
            self._opened.remove(self)
