"""Reading a NetCDF file for the xarray reader, through the netCDF4 package that xarray itself would use.

xarray refuses some sound files, and reads text while it opens one, which can crash netcdf-c.
"""

from __future__ import annotations

import re
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from .characters import CHARACTER, as_texts, joined_characters
from .hdf5_files import has_unnamed_dims, silence_hdf5
from .store import NETCDF_LOCK, Store, Variable, failed_read, unopenable

#: The keys of ``filters`` that say that a variable is compressed.
_COMPRESSIONS = ("zlib", "zstd", "szip", "bzip2", "blosc")
#: Older versions of netcdf-c corrupt the memory on reading HDF5's text of fixed length.
_FIRST_VERSION_WITH_FIXED_TEXT = (4, 9, 1)


class Netcdf4Store(Store):
    reader = "xarray"

    def __init__(self, path: Path) -> None:
        self.name = path.name
        self.variables: dict[str, Variable] = {}
        self.unreadable: dict[str, str] = {}
        try:
            with NETCDF_LOCK, warnings.catch_warnings():
                warnings.filterwarnings("ignore", message=".*unsupported")  # of the types that it passes over
                silence_hdf5()
                self._file = netCDF4.Dataset(path)
                self._file.set_auto_maskandscale(False)
                self._file.set_auto_chartostring(False)
                self.attrs = _attributes(self._file)
                self.groups = tuple(self._file.groups)
                for array in self._file.variables.values():
                    self._add_array(array)
        except (OSError, ValueError, RuntimeError, AttributeError) as error:
            raise unopenable(self.name, "netCDF4", getattr(error, "strerror", None) or error) from error

    def _add_array(self, array: Any) -> None:
        """Add it if it holds numbers or text. Compound and ragged types are no series, and are passed over."""
        if array.dtype is not str:
            if not isinstance(array.datatype, (netCDF4.CompoundType, netCDF4.VLType)):
                self.variables[array.name] = _describe(array)
        elif _can_read_text(self._file):
            self.variables[array.name] = _describe(array)
        elif array.ndim and not has_unnamed_dims(array.dimensions):
            self.unreadable[array.name] = (
                f"In {self.name}, {array.name} is text that netcdf-c {netCDF4.__netcdf4libversion__} may crash on; "
                "use a newer netCDF4 package."
            )

    def read(self, name: str, index: Sequence[slice] | None = None) -> np.ndarray:
        variable = self.variables[name]
        try:
            with NETCDF_LOCK:
                silence_hdf5()
                values = np.asarray(self._file.variables[name][(*(index or ()), ...)])
        except (OSError, RuntimeError) as error:
            raise failed_read(self.name, name, error) from error
        return joined_characters(values) if values.ndim > len(variable.dims) else values

    def close(self) -> None:
        with NETCDF_LOCK:
            silence_hdf5()
            self._file.close()


def _can_read_text(file: netCDF4.Dataset) -> bool:
    """Text that another library wrote may be of fixed length, which cannot be told before the crash."""
    version = tuple(int(number) for number in re.findall(r"\d+", netCDF4.__netcdf4libversion__))
    return version >= _FIRST_VERSION_WITH_FIXED_TEXT or hasattr(file, "_NCProperties")


def _describe(array: Any) -> Variable:
    filters = array.filters() or {}
    is_compressed = any(filters.get(compression) for compression in _COMPRESSIONS)
    variable = Variable(
        name=array.name,
        dims=array.dimensions,
        shape=array.shape,
        is_numeric=np.dtype(array.dtype).kind in "biuf",
        attrs=_attributes(array),
        chunks=tuple(array.chunking()) if is_compressed else (1,) * array.ndim,
    )
    return as_texts(variable) if array.dtype == CHARACTER else variable


def _attributes(owner: Any) -> dict[str, Any]:
    attrs = {}
    for name in owner.ncattrs():
        try:
            attrs[name] = owner.getncattr(name)
        except (KeyError, AttributeError):  # of a type that netCDF4 lacks, which no convention uses
            continue
    return attrs
