"""Reading through xarray: a NetCDF file, a Zarr store, or an object that the caller already holds."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from ...errors import ChdError
from .store import NETCDF_LOCK, Store, Variable, damaged

#: The keys of ``encoding`` by which netCDF4 says that a variable is compressed.
_COMPRESSIONS = ("zlib", "zstd", "szip", "bzip2", "blosc")


class XarrayStore(Store):
    reader = "xarray"

    def __init__(self, data: Path | xr.DataArray | xr.Dataset) -> None:
        self._owns_file = isinstance(data, Path)
        if isinstance(data, Path):
            self.name = data.name
            self._dataset = _open_undecoded(data)
        elif isinstance(data, xr.DataArray):
            self.name = "the DataArray"
            self._dataset = data.to_dataset(name="values" if data.name is None else data.name)
        elif isinstance(data, xr.Dataset):
            self.name = "the Dataset"
            self._dataset = data
        else:
            raise ChdError(
                f"Cannot read data of type {type(data).__name__}; "
                "give a path, an xarray DataArray or Dataset, or a pandas DataFrame."
            )
        self.attrs = dict(self._dataset.attrs)
        self._arrays = {str(name): array for name, array in self._dataset.variables.items()}
        self.variables = {name: _describe(name, array) for name, array in self._arrays.items()}

    def read(self, name: str, index: Sequence[slice] | None = None) -> np.ndarray:
        array = self._arrays[name]
        try:
            with NETCDF_LOCK:
                part = array[tuple(index)] if index else array
                return np.asarray(part.values)
        except (OSError, RuntimeError) as error:
            raise damaged(self.name, error) from error

    def close(self) -> None:
        if self._owns_file:
            with NETCDF_LOCK:
                self._dataset.close()


def _open_undecoded(path: Path) -> xr.Dataset:
    """Open a file with its values as stored, so that both back ends go through the same decoding."""
    engine = "zarr" if path.is_dir() else "netcdf4"
    try:
        with NETCDF_LOCK:
            return xr.open_dataset(path, engine=engine, decode_cf=False, cache=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise damaged(path.name, getattr(error, "strerror", None) or error) from error


def _describe(name: str, array: xr.Variable) -> Variable:
    return Variable(
        name=name,
        dims=tuple(str(dim) for dim in array.dims),
        shape=array.shape,
        is_numeric=array.dtype.kind in "biuf",
        attrs=_attributes(array),
        chunks=_chunks(array),
    )


def _attributes(array: xr.Variable) -> dict[str, Any]:
    """The attributes that hold for the values, also where the caller has let xarray decode them."""
    # Decoding moves these from the attributes to the encoding.
    attrs = {key: array.encoding[key] for key in ("grid_mapping", "coordinates", "bounds") if key in array.encoding}
    attrs.update(array.attrs)
    if "scale_factor" in array.encoding or "add_offset" in array.encoding:
        # xarray has unpacked the values but left their limits in packed units.
        for limit in ("valid_range", "valid_min", "valid_max"):
            attrs.pop(limit, None)
    return attrs


def _chunks(array: xr.Variable) -> tuple[int, ...]:
    is_compressed_netcdf = any(array.encoding.get(compression) for compression in _COMPRESSIONS)
    # netCDF4 calls them chunksizes, and Zarr chunks.
    chunks = array.encoding.get("chunksizes" if is_compressed_netcdf else "chunks")
    if chunks and len(chunks) == array.ndim:
        return tuple(chunks)
    return (1,) * array.ndim
