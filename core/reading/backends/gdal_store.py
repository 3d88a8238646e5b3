"""Reading NetCDF and Zarr through GDAL's multidimensional API, which every QGIS has."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal, gdal_array, osr

from ...errors import ChdError
from .hdf5_files import has_unnamed_dims, silence_hdf5
from .store import NETCDF_LOCK, Store, Variable, failed_read, unopenable
from .zarr_versions import is_zarr_3, zarr_3_mark, zarr_arrays

#: Without this, GDAL hides the arrays and attributes that it has interpreted itself.
_SHOW_ALL = ["SHOW_ALL=YES"]
#: GDAL 3.11 (OSGeo/gdal pull request 11787). Older versions know only a draft of Zarr 3.
_FIRST_VERSION_WITH_ZARR_3 = 3_11_00_00
#: GDAL 3.10. Older versions return freed memory for a scalar string.
_FIRST_VERSION_WITH_SCALAR_TEXT = 3_10_00_00
_OTHER_READER = "set `READER=xarray`, which needs xarray and zarr"


@contextmanager
def gdal_calls() -> Iterator[None]:
    """Hold the lock and turn GDAL's failures into ``RuntimeError``.

    ``gdal.UseExceptions`` would change the behaviour of every other plugin in the process.
    """
    with NETCDF_LOCK:
        silence_hdf5()
        gdal.PushErrorHandler("CPLQuietErrorHandler")
        gdal.ErrorReset()
        try:
            yield
            if gdal.GetLastErrorType() >= gdal.CE_Failure:
                raise RuntimeError(gdal.GetLastErrorMsg())
        except (AttributeError, TypeError) as error:  # a failed call returned None, which was then used
            raise RuntimeError(gdal.GetLastErrorMsg() or "no reason is given") from error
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
        self.variables: dict[str, Variable] = {}
        self.unreadable: dict[str, str] = {}
        self._path = path
        self._arrays: dict[str, gdal.MDArray] = {}
        if is_zarr_3(path) and int(gdal.VersionInfo()) < _FIRST_VERSION_WITH_ZARR_3:
            raise ChdError(
                f"{self.name} is in Zarr 3, which GDAL reads from 3.11 on, and this is {gdal.__version__}; "
                f"save it as Zarr 2 or NetCDF, or {_OTHER_READER}."
            )
        try:
            with gdal_calls():
                self._dataset = _open_dataset(path)
                root = self._dataset.GetRootGroup()
                self.attrs = _attributes(root)
                self.groups = tuple(root.GetGroupNames() or ())
                # GDAL does not list a Zarr array whose codec it lacks.
                for name in dict.fromkeys([*(root.GetMDArrayNames(_SHOW_ALL) or ()), *zarr_arrays(path)]):
                    self._add_array(root, name)
                gdal.ErrorReset()  # an attribute that GDAL cannot read does not spoil the values
        except (RuntimeError, ValueError) as error:
            raise unopenable(self.name, "GDAL", error) from error

    def _add_array(self, root: gdal.Group, name: str) -> None:
        try:
            array = root.OpenMDArray(name)
        except RuntimeError:  # if another plugin has switched GDAL's exceptions on
            array = None
        if array is None:
            self.unreadable[name] = (
                f"In {self.name}, {name} has a compression or a type that this GDAL lacks; "
                f"save it as NetCDF, or {_OTHER_READER}."
            )
        elif _is_plain(array):
            self._arrays[name] = array
            self.variables[name] = _describe(name, array, self._path)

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
            raise self._read_error(name, error) from error

    def _read_error(self, name: str, error: RuntimeError) -> ChdError:
        """Older versions of GDAL give no reason. Then only a compression that they know shows damage."""
        with gdal_calls():
            is_compression_known = self._path.is_dir() or _is_deflated(self._arrays[name])
        if str(error) or is_compression_known:
            return failed_read(self.name, name, str(error) or f"the values of {name} cannot be read")
        return ChdError(
            f"GDAL cannot read {name} in {self.name}, which may need a compression filter that it lacks; "
            "save it with zlib compression. If other programs cannot read it either, download or copy it again."
        )

    def close(self) -> None:
        with NETCDF_LOCK:  # GDAL closes the file when the last reference to it goes
            silence_hdf5()
            self._arrays = {}
            self._dataset = None


def _open_dataset(path: Path) -> gdal.Dataset:
    if path.is_dir():
        return gdal.OpenEx(str(path), gdal.OF_MULTIDIM_RASTER, allowed_drivers=["Zarr"])
    # Without the prefix, the driver declines NetCDF-4 under other names, such as WRF's.
    name = str(path) if path.suffix.lower() == ".nc" else f'NETCDF:"{path}"'
    return gdal.OpenEx(name, gdal.OF_MULTIDIM_RASTER, allowed_drivers=["netCDF"])


def _is_plain(array: gdal.MDArray) -> bool:
    """Whether it holds numbers, or text that is safe to read. Plain HDF5's can crash netcdf-c."""
    try:
        data_type = array.GetDataType()
    except RuntimeError:  # a ragged type, where GDAL's exceptions are switched on
        return False
    if data_type.GetClass() == gdal.GEDTC_STRING:
        dims = [dim.GetName() for dim in array.GetDimensions() or ()]
        if not dims:
            return int(gdal.VersionInfo()) >= _FIRST_VERSION_WITH_SCALAR_TEXT
        return not has_unnamed_dims(dims)
    number_type = data_type.GetNumericDataType()  # unknown for compound and ragged types
    return number_type != gdal.GDT_Unknown and not gdal.DataTypeIsComplex(number_type)


def _is_deflated(array: gdal.MDArray) -> bool:
    return "COMPRESS" in (array.GetStructuralInfo() or {})


def _read_numbers(array: gdal.MDArray, start: list[int], shape: list[int]) -> np.ndarray:
    """As ``ReadAsArray``, which ignores a failed read and so returns uninitialised memory for a damaged chunk."""
    data_type = array.GetDataType()
    values = np.empty(shape, gdal_array.GDALTypeCodeToNumericTypeCode(data_type.GetNumericDataType()))
    is_writing = False
    strides = [1] * len(shape)
    error_code = gdal_array.MDArrayIONumPy(is_writing, array, values, start, strides, data_type)
    if error_code:
        raise RuntimeError(gdal.GetLastErrorMsg())
    return values


def _describe(name: str, array: gdal.MDArray, path: Path) -> Variable:
    is_zarr = path.is_dir()
    dims = array.GetDimensions() or []
    is_numeric = array.GetDataType().GetClass() == gdal.GEDTC_NUMERIC
    attrs = _attributes(array)
    if is_zarr and is_numeric:
        attrs.update(_attributes_hidden_by_zarr_driver(array, _zarr_mark(array, attrs, path)))
    is_compressed = is_zarr or _is_deflated(array)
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


def _zarr_mark(array: gdal.MDArray, attrs: dict[str, Any], path: Path) -> Any:
    fill_value = array.GetNoDataValueAsDouble()
    return zarr_3_mark(attrs.get("_FillValue"), fill_value) if is_zarr_3(path) else fill_value


def _attributes_hidden_by_zarr_driver(array: gdal.MDArray, mark: Any) -> dict[str, Any]:
    attrs = {
        "units": array.GetUnit() or None,
        "scale_factor": array.GetScale(),
        "add_offset": array.GetOffset(),
        "_FillValue": mark,
    }
    return {key: value for key, value in attrs.items() if value is not None}
