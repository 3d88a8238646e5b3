"""Reading through GDAL's multidimensional API, which every QGIS has."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal, gdal_array, osr

from .store import NETCDF_LOCK, Store, Variable, damaged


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


def spatial_reference(crs: str) -> Any:
    """From a PROJ string or WKT, with x first. ``SetFromUserInput`` would also follow a URL in a file."""
    reference = osr.SpatialReference()
    if (reference.ImportFromProj4 if crs.startswith("+") else reference.ImportFromWkt)(crs):
        raise RuntimeError("the CRS is not valid")
    reference.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return reference


class GdalStore(Store):
    reader = "gdal"

    def __init__(self, path: Path) -> None:
        self.name, driver = path.name, "Zarr" if path.is_dir() else "netCDF"
        try:
            with gdal_calls():
                self._dataset = gdal.OpenEx(str(path), gdal.OF_MULTIDIM_RASTER, allowed_drivers=[driver])
                root = self._dataset.GetRootGroup()
                self.attrs = _attributes(root)
                self._arrays = {name: root.OpenMDArray(name) for name in root.GetMDArrayNames(["SHOW_ALL=YES"]) or ()}
                self.variables = {name: _describe(name, array, path.is_dir()) for name, array in self._arrays.items()}
                gdal.ErrorReset()  # an attribute that GDAL cannot read does not spoil the values
        except RuntimeError as error:
            raise damaged(self.name, "GDAL cannot open it") from error

    def read(self, name: str, index: Sequence[slice] | None = None) -> np.ndarray:
        variable = self.variables[name]
        index = index or [slice(0, size) for size in variable.shape]
        start = [int(part.start) for part in index]
        count = [int(part.stop - part.start) for part in index]
        if 0 in count:
            return np.empty(count)
        try:
            with gdal_calls():
                array = self._arrays[name]
                if not variable.is_numeric:
                    return np.reshape(array.Read(start, count), count)
                values = np.empty(
                    count, gdal_array.GDALTypeCodeToNumericTypeCode(array.GetDataType().GetNumericDataType())
                )
                # ReadAsArray drops this status, and so returns uninitialised memory for a damaged chunk.
                if gdal_array.MDArrayIONumPy(False, array, values, start, [1] * len(count), array.GetDataType()):
                    raise RuntimeError(f"the values of {name} cannot be read")
                return values
        except RuntimeError as error:
            raise damaged(self.name, error) from error

    def close(self) -> None:
        with NETCDF_LOCK:
            self._arrays = {}
            self._dataset = None


def _attributes(owner: Any) -> dict[str, Any]:
    return {item.GetName(): item.Read() for item in owner.GetAttributes(["SHOW_ALL=YES"]) or ()}


def _describe(name: str, array: Any, is_zarr: bool) -> Variable:
    dims = array.GetDimensions() or []
    is_numeric, attrs = array.GetDataType().GetClass() == gdal.GEDTC_NUMERIC, _attributes(array)
    if is_zarr and is_numeric:  # that driver takes these out of the attributes
        apart = (array.GetUnit() or None, array.GetScale(), array.GetOffset(), array.GetNoDataValueAsDouble())
        names = ("units", "scale_factor", "add_offset", "_FillValue")
        attrs.update({key: value for key, value in zip(names, apart) if value is not None})
    is_compressed = is_zarr or "COMPRESS" in (array.GetStructuralInfo() or {})
    return Variable(
        name=name,
        dims=tuple(dim.GetName() for dim in dims),
        shape=tuple(dim.GetSize() for dim in dims),
        is_numeric=is_numeric,
        attrs=attrs,
        chunks=tuple(max(size, 1) for size in array.GetBlockSize()) if is_compressed else (1,) * len(dims),
    )
