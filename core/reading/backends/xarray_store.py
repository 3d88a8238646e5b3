"""Reading through xarray: a Zarr store, or an object that the caller already holds."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from ...errors import ChdError
from .characters import CHARACTER, as_texts, joined_characters
from .hdf5_files import silence_hdf5
from .store import NETCDF_LOCK, Store, Variable, failed_read, unopenable
from .zarr_versions import is_zarr_3, zarr_3_mark, zarr_groups

#: The keys of ``encoding`` by which netCDF4 says that a variable is compressed.
_COMPRESSIONS = ("zlib", "zstd", "szip", "bzip2", "blosc")


class XarrayStore(Store):
    reader = "xarray"

    def __init__(self, data: Path | xr.DataArray | xr.Dataset) -> None:
        self._owns_file = isinstance(data, Path)
        if isinstance(data, Path):
            self.name = data.name
            self._dataset = _open_zarr(data)
            self.groups = zarr_groups(data)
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
                silence_hdf5()  # the caller's object may read from a NetCDF file
                part = array[tuple(index)] if index else array
                values = np.asarray(part.values)
        except (OSError, RuntimeError) as error:
            raise failed_read(self.name, name, error) from error
        return joined_characters(values) if values.ndim > len(self.variables[name].dims) else values

    def close(self) -> None:
        if self._owns_file:
            with NETCDF_LOCK:
                self._dataset.close()


def _open_zarr(path: Path) -> xr.Dataset:
    """Open a store with its values as stored, so that both back ends go through the same decoding."""
    try:
        dataset = xr.open_dataset(path, engine="zarr", decode_cf=False, cache=False)
    except (OSError, ValueError, RuntimeError, KeyError, TypeError) as error:
        raise unopenable(path.name, "xarray", error) from error
    if is_zarr_3(path):
        for array in dataset.variables.values():
            mark = zarr_3_mark(array.attrs.get("_FillValue"), array.encoding.get("fill_value"))
            if mark is not None:
                array.attrs["_FillValue"] = mark
    return dataset


def _describe(name: str, array: xr.Variable) -> Variable:
    variable = Variable(
        name=name,
        dims=tuple(str(dim) for dim in array.dims),
        shape=array.shape,
        is_numeric=array.dtype.kind in "biuf",
        attrs=_attributes(array),
        chunks=_chunks(array),
    )
    return as_texts(variable) if array.dtype == CHARACTER else variable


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
