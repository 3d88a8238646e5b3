"""Reading through xarray: a file (with netCDF4), or an object that the caller already holds."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from ...errors import ChdError
from .store import NETCDF_LOCK, Store, Variable, damaged


class XarrayStore(Store):
    reader = "xarray"

    def __init__(self, data: Path | xr.DataArray | xr.Dataset) -> None:
        self._owns_file = isinstance(data, Path)
        if isinstance(data, Path):
            self.name = data.name
            try:
                with NETCDF_LOCK:
                    self._dataset = xr.open_dataset(
                        data, engine="zarr" if data.is_dir() else "netcdf4", decode_cf=False, cache=False
                    )
            except (OSError, ValueError, RuntimeError) as error:
                raise damaged(self.name, getattr(error, "strerror", None) or error) from error
        elif isinstance(data, xr.DataArray):
            self.name = "the DataArray"
            self._dataset = data.to_dataset(name="values" if data.name is None else data.name)
        elif isinstance(data, xr.Dataset):
            self.name = "the Dataset"
            self._dataset = data
        else:
            raise ChdError(f"Cannot read a {type(data).__name__}; give a path or an xarray DataArray.")
        self.attrs = dict(self._dataset.attrs)
        self._arrays = {str(name): array for name, array in self._dataset.variables.items()}
        self.variables = {name: _describe(name, array) for name, array in self._arrays.items()}

    def read(self, name: str, index: Sequence[slice] | None = None) -> np.ndarray:
        array = self._arrays[name]
        try:
            with NETCDF_LOCK:
                return np.asarray((array[tuple(index)] if index else array).values)
        except (OSError, RuntimeError) as error:
            raise damaged(self.name, error) from error

    def close(self) -> None:
        if self._owns_file:
            with NETCDF_LOCK:
                self._dataset.close()


def _describe(name: str, array: Any) -> Variable:
    # Decoding moves these two out of the attributes.
    attrs = {
        **{key: array.encoding[key] for key in ("grid_mapping", "coordinates") if key in array.encoding},
        **array.attrs,
    }
    if {"scale_factor", "add_offset"} & set(array.encoding):
        # xarray has unpacked the values but left these in packed units.
        for stale in ("valid_range", "valid_min", "valid_max"):
            attrs.pop(stale, None)
    is_compressed = any(array.encoding.get(method) for method in ("zlib", "zstd", "szip", "bzip2", "blosc"))
    chunks = array.encoding.get("chunksizes" if is_compressed else "chunks")  # the second is Zarr's
    return Variable(
        name=name,
        dims=tuple(str(dim) for dim in array.dims),
        shape=array.shape,
        is_numeric=array.dtype.kind in "biuf",
        attrs=attrs,
        chunks=tuple(chunks) if chunks and len(chunks) == array.ndim else (1,) * array.ndim,
    )
