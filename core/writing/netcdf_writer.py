"""Writing NetCDF-4 in slabs, through whichever back end is installed."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

import numpy as np

from ..files import finished_file
from ..reading.backends.file_store import choose_reader
from ..reading.backends.store import NETCDF_LOCK


@dataclass(frozen=True)
class NewVariable:
    """With ``values`` it is float64 and written at once; without, float32 with NaN as fill, and written later."""

    dims: tuple[str, ...]
    attrs: Mapping[str, Any]
    values: np.ndarray | None = None
    compressed_chunks: tuple[int, ...] | None = None


class Writer(Protocol):
    def write(self, name: str, start: int, values: np.ndarray) -> None:
        """Put ``values`` at ``start`` along the variable's first dimension."""


@contextmanager
def new_netcdf(
    path: str | os.PathLike[str],
    sizes: Mapping[str, int],
    variables: Mapping[str, NewVariable],
    attrs: Mapping[str, Any],
    reader: str = "auto",
) -> Iterator[Writer]:
    kind = _GdalWriter if choose_reader(reader) == "gdal" else _Netcdf4Writer
    with finished_file(path) as scratch:
        try:
            writer = kind(scratch, sizes, attrs)
            try:
                for name, variable in variables.items():
                    writer.define(name, variable)
                for name, variable in variables.items():
                    if variable.values is not None:
                        writer.write(name, 0, np.asarray(variable.values, dtype=float))
                yield writer
            finally:
                writer.close()
        except RuntimeError as error:  # how both back ends report a full disk
            raise OSError(str(error)) from error


class _Netcdf4Writer:
    def __init__(self, path: Path, sizes: Mapping[str, int], attrs: Mapping[str, Any]) -> None:
        import netCDF4

        with NETCDF_LOCK:
            self._file = netCDF4.Dataset(path, "w")
            self._file.set_fill_off()
            self._file.setncatts(attrs)
            for name, size in sizes.items():
                self._file.createDimension(name, size)

    def define(self, name: str, variable: NewVariable) -> None:
        is_data, chunks = variable.values is None, variable.compressed_chunks
        with NETCDF_LOCK:
            self._file.createVariable(
                name,
                "f4" if is_data else "f8",
                variable.dims,
                zlib=bool(chunks),
                complevel=1,
                chunksizes=chunks,
                fill_value=np.nan if is_data else None,
            ).setncatts(variable.attrs)

    def write(self, name: str, start: int, values: np.ndarray) -> None:
        with NETCDF_LOCK:
            self._file[name][slice(start, start + len(values)) if values.ndim else ...] = values

    def close(self) -> None:
        with NETCDF_LOCK:
            self._file.close()


class _GdalWriter:
    def __init__(self, path: Path, sizes: Mapping[str, int], attrs: Mapping[str, Any]) -> None:
        from osgeo import gdal

        self._gdal = gdal
        self._arrays: dict[str, Any] = {}
        with self._calls():
            self._file = gdal.GetDriverByName("netCDF").CreateMultiDimensional(str(path), [], ["CONVENTIONS="])
            self._root = self._file.GetRootGroup()
            self._dims = {name: self._root.CreateDimension(name, "", "", size) for name, size in sizes.items()}
            self._set_attributes(self._root, attrs)

    @staticmethod
    def _calls() -> AbstractContextManager[None]:
        from ..reading.backends.gdal_store import gdal_calls

        return gdal_calls()

    def _set_attributes(self, owner: Any, attrs: Mapping[str, Any]) -> None:
        types = self._gdal.ExtendedDataType
        for name, value in attrs.items():
            if isinstance(value, str):
                owner.CreateAttribute(name, [], types.CreateString()).WriteString(value)
            else:
                numbers: Sequence[float] = np.ravel(value).astype(float).tolist()
                attribute = owner.CreateAttribute(name, [len(numbers)], types.Create(self._gdal.GDT_Float64))
                attribute.WriteDoubleArray(numbers)

    def define(self, name: str, variable: NewVariable) -> None:
        gdal, is_data, chunks = self._gdal, variable.values is None, variable.compressed_chunks
        options = ["COMPRESS=DEFLATE", "ZLEVEL=1", f"BLOCKSIZE={','.join(map(str, chunks))}"] if chunks else []
        with self._calls():
            data_type = gdal.ExtendedDataType.Create(gdal.GDT_Float32 if is_data else gdal.GDT_Float64)
            dims = [self._dims[dim] for dim in variable.dims]
            self._arrays[name] = self._root.CreateMDArray(name, dims, data_type, options)
            if is_data:
                self._arrays[name].SetNoDataValueDouble(float("nan"))
            self._set_attributes(self._arrays[name], variable.attrs)

    def write(self, name: str, start: int, values: np.ndarray) -> None:
        with self._calls():
            if values.ndim:
                failed = self._arrays[name].WriteArray(np.ascontiguousarray(values), [start] + [0] * (values.ndim - 1))
            else:
                failed = self._arrays[name].Write(values.tobytes())
            if failed:
                raise RuntimeError(f"the values of {name} cannot be stored")

    def close(self) -> None:
        with self._calls():
            self._arrays, self._dims, self._root, self._file = {}, {}, None, None
