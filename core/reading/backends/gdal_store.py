"""Reading NetCDF and Zarr through GDAL's multidimensional API, which every QGIS has."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal, gdal_array, osr

from .store import NETCDF_LOCK, Store, Variable, damaged

#: Without this, GDAL hides the arrays and attributes that it has interpreted itself.
_SHOW_ALL = ["SHOW_ALL=YES"]


@contextmanager
def gdal_calls() -> Iterator[None]:
    """Hold the lock and turn GDAL's failures into ``RuntimeError``.

    ``gdal.UseExceptions`` would change the behaviour of every other plugin in the process.
    """
    with NETCDF_LOCK:
        gdal.PushErrorHandler("CPLQuietErrorHandler")
        gdal.ErrorReset()
        try:
            yield
            if gdal.GetLastErrorType() >= gdal.CE_Failure:
                raise RuntimeError(gdal.GetLastErrorMsg())
        except (AttributeError, TypeError) as error:  # a failed call returned None, which was then used
            raise RuntimeError(gdal.GetLastErrorMsg() or "GDAL cannot open it") from error
        finally:
            gdal.PopErrorHandler()


def spatial_reference(crs: str) -> osr.SpatialReference:
    """The CRS of a PROJ string or WKT, with x or longitude as its first axis."""
    reference = osr.SpatialReference()
    # SetFromUserInput takes both forms, but it would also follow a URL that a file gives as its CRS.
    error_code = reference.ImportFromProj4(crs) if crs.startswith("+") else reference.ImportFromWkt(crs)
    if error_code:
        raise RuntimeError("the CRS is not valid")
    reference.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return reference


class GdalStore(Store):
    reader = "gdal"

    def __init__(self, path: Path) -> None:
        self.name = path.name
        is_zarr = path.is_dir()
        driver = "Zarr" if is_zarr else "netCDF"
        try:
            with gdal_calls():
                self._dataset = gdal.OpenEx(str(path), gdal.OF_MULTIDIM_RASTER, allowed_drivers=[driver])
                root = self._dataset.GetRootGroup()
                self.attrs = _attributes(root)
                names = root.GetMDArrayNames(_SHOW_ALL) or ()
                self._arrays = {name: root.OpenMDArray(name) for name in names}
                self.variables = {name: _describe(name, array, is_zarr) for name, array in self._arrays.items()}
                gdal.ErrorReset()  # an attribute that GDAL cannot read does not spoil the values
        except RuntimeError as error:
            raise damaged(self.name, "GDAL cannot open it") from error

    def read(self, name: str, index: Sequence[slice] | None = None) -> np.ndarray:
        variable = self.variables[name]
        index = index or variable.whole
        start = [int(part.start) for part in index]
        shape = [int(part.stop - part.start) for part in index]
        if 0 in shape:
            return np.empty(shape)
        try:
            with gdal_calls():
                if variable.is_numeric:
                    return _read_numbers(self._arrays[name], start, shape)
                return np.reshape(self._arrays[name].Read(start, shape), shape)
        except RuntimeError as error:
            raise damaged(self.name, error) from error

    def close(self) -> None:
        with NETCDF_LOCK:  # GDAL closes the file when the last reference to it goes
            self._arrays = {}
            self._dataset = None


def _read_numbers(array: gdal.MDArray, start: list[int], shape: list[int]) -> np.ndarray:
    """As ``ReadAsArray``, which ignores a failed read and so returns uninitialised memory for a damaged chunk."""
    data_type = array.GetDataType()
    values = np.empty(shape, gdal_array.GDALTypeCodeToNumericTypeCode(data_type.GetNumericDataType()))
    is_writing = False
    strides = [1] * len(shape)
    error_code = gdal_array.MDArrayIONumPy(is_writing, array, values, start, strides, data_type)
    if error_code:
        raise RuntimeError(f"the values of {array.GetName()} cannot be read")
    return values


def _describe(name: str, array: gdal.MDArray, is_zarr: bool) -> Variable:
    dims = array.GetDimensions() or []
    is_numeric = array.GetDataType().GetClass() == gdal.GEDTC_NUMERIC
    attrs = _attributes(array)
    if is_zarr and is_numeric:
        attrs.update(_attributes_hidden_by_zarr_driver(array))
    is_compressed = is_zarr or "COMPRESS" in (array.GetStructuralInfo() or {})
    block_sizes = array.GetBlockSize() if is_compressed else [1] * len(dims)
    return Variable(
        name=name,
        dims=tuple(dim.GetName() for dim in dims),
        shape=tuple(dim.GetSize() for dim in dims),
        is_numeric=is_numeric,
        attrs=attrs,
        chunks=tuple(max(size, 1) for size in block_sizes),
    )


def _attributes(owner: gdal.Group | gdal.MDArray) -> dict[str, Any]:
    attributes = owner.GetAttributes(_SHOW_ALL) or ()
    return {attribute.GetName(): attribute.Read() for attribute in attributes}


def _attributes_hidden_by_zarr_driver(array: gdal.MDArray) -> dict[str, Any]:
    attrs = {
        "units": array.GetUnit() or None,
        "scale_factor": array.GetScale(),
        "add_offset": array.GetOffset(),
        "_FillValue": array.GetNoDataValueAsDouble(),
    }
    return {key: value for key, value in attrs.items() if value is not None}
