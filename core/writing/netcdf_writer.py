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
from ..reading.backends.hdf5_files import silence_hdf5
from ..reading.backends.store import NETCDF_LOCK

#: Higher levels take much longer, and hardly shrink noisy floats further.
_ZLIB_LEVEL = 1


@dataclass(frozen=True)
class NewVariable:
    """A variable of a file that is to be written: a coordinate with its values, or data whose values follow."""

    dims: tuple[str, ...]
    attrs: Mapping[str, Any]
    #: A coordinate's, which are stored at once as float64.
    values: np.ndarray | None = None
    #: The shape of the chunks, if they are to be compressed.
    compressed_chunks: tuple[int, ...] | None = None

    @property
    def is_data(self) -> bool:
        """Data is stored as float32, with NaN for what is missing."""
        return self.values is None


class Writer(Protocol):
    """An open file whose variables are defined."""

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
    """Make a file with these dimensions, variables and global attributes, for the caller to write the data into.

    The file appears at ``path`` only if the block succeeds. The caller must write every value, since nothing is
    filled in beforehand.
    """
    back_end = _GdalWriter if choose_reader(reader) == "gdal" else _Netcdf4Writer
    with finished_file(path) as scratch:
        try:
            writer = back_end(scratch, sizes, attrs)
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
    """Writes through the netCDF4 package, which comes with the library."""

    def __init__(self, path: Path, sizes: Mapping[str, int], attrs: Mapping[str, Any]) -> None:
        import netCDF4

        with NETCDF_LOCK:
            silence_hdf5()
            self._file = netCDF4.Dataset(path, "w")
            self._file.set_fill_off()
            self._file.setncatts(attrs)
            for name, size in sizes.items():
                self._file.createDimension(name, size)

    def define(self, name: str, variable: NewVariable) -> None:
        with NETCDF_LOCK:
            created = self._file.createVariable(
                name,
                "f4" if variable.is_data else "f8",
                variable.dims,
                zlib=bool(variable.compressed_chunks),
                complevel=_ZLIB_LEVEL,
                chunksizes=variable.compressed_chunks,
                fill_value=np.nan if variable.is_data else None,
            )
            created.setncatts(variable.attrs)

    def write(self, name: str, start: int, values: np.ndarray) -> None:
        with NETCDF_LOCK:
            if values.ndim:
                self._file[name][start : start + len(values)] = values
            else:
                self._file[name][...] = values

    def close(self) -> None:
        with NETCDF_LOCK:
            self._file.close()


class _GdalWriter:
    """Writes through GDAL's multidimensional API, which comes with QGIS."""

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
        """The guard around GDAL's calls, imported late since GDAL may be absent."""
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
        gdal = self._gdal
        options = []
        if variable.compressed_chunks:
            block_size = ",".join(map(str, variable.compressed_chunks))
            options = ["COMPRESS=DEFLATE", f"ZLEVEL={_ZLIB_LEVEL}", f"BLOCKSIZE={block_size}"]
        with self._calls():
            data_type = gdal.ExtendedDataType.Create(gdal.GDT_Float32 if variable.is_data else gdal.GDT_Float64)
            dims = [self._dims[dim] for dim in variable.dims]
            self._arrays[name] = self._root.CreateMDArray(name, dims, data_type, options)
            if variable.is_data:
                self._arrays[name].SetNoDataValueDouble(float("nan"))
            self._set_attributes(self._arrays[name], variable.attrs)

    def write(self, name: str, start: int, values: np.ndarray) -> None:
        with self._calls():
            if values.ndim:
                corner = [start] + [0] * (values.ndim - 1)
                failed = self._arrays[name].WriteArray(np.ascontiguousarray(values), corner)
            else:
                failed = self._arrays[name].Write(values.tobytes())
            if failed:
                raise RuntimeError(f"the values of {name} cannot be stored")

    def close(self) -> None:
        """GDAL closes the file once nothing refers to it."""
        with self._calls():
            self._arrays = {}
            self._dims = {}
            self._root = None
            self._file = None
