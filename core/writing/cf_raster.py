"""A raster in the terms of the CF conventions (sections 5.1, 5.2 and 5.6), for NetCDF files and for xarray."""

from __future__ import annotations

import numpy as np

from ..series.raster import WGS84_WKT, Raster
from ..space.grid import LatLonGrid
from .netcdf_writer import NewVariable

_WGS84_MAPPING = {
    "grid_mapping_name": "latitude_longitude",
    "semi_major_axis": 6378137.0,
    "inverse_flattening": 298.257223563,
    "crs_wkt": WGS84_WKT,
}
_LATITUDE = {"standard_name": "latitude", "units": "degrees_north"}
_LONGITUDE = {"standard_name": "longitude", "units": "degrees_east"}
#: The attributes of each dimension's coordinate, by the dimension's name.
_AXES = {
    "lat": {**_LATITUDE, "axis": "Y"},
    "lon": {**_LONGITUDE, "axis": "X"},
    "y": {"standard_name": "projection_y_coordinate", "units": "m", "axis": "Y"},
    "x": {"standard_name": "projection_x_coordinate", "units": "m", "axis": "X"},
    "rlat": {"standard_name": "grid_latitude", "units": "degrees", "axis": "Y"},
    "rlon": {"standard_name": "grid_longitude", "units": "degrees", "axis": "X"},
}


def cf_dimensions(raster: Raster) -> tuple[str, str]:
    """The names of the rows' dimension and of the columns'."""
    if isinstance(raster.grid, LatLonGrid):
        return "lat", "lon"
    if raster.plane and raster.plane.projection.is_rotated:
        return "rlat", "rlon"
    return "y", "x"


def cf_coordinates(raster: Raster) -> dict[str, NewVariable]:
    """The two axes, each cell's latitude and longitude where those differ from the axes, and the grid mapping."""
    dims = cf_dimensions(raster)
    variables = {}
    for dim, values in zip(dims, raster.axes()):
        attrs = _AXES[dim] if raster.has_projection else {"long_name": f"Number of the cell along {dim}", "units": "1"}
        variables[dim] = NewVariable((dim,), attrs, values)
    if isinstance(raster.grid, LatLonGrid):
        variables["crs"] = NewVariable((), _WGS84_MAPPING, np.zeros(()))
        return variables
    lat, lon = raster.grid.centres(raster.window.cells().reshape(raster.shape))
    variables["lat"] = NewVariable(dims, _LATITUDE, lat)
    variables["lon"] = NewVariable(dims, _LONGITUDE, lon)
    if raster.plane:
        variables["crs"] = NewVariable((), raster.plane.projection.attrs, np.zeros(()))
    return variables


def cf_band_attributes(raster: Raster, name: str) -> dict[str, str]:
    band = raster.bands[name]
    attrs = {"long_name": band.long_name, "units": band.units or "1"}
    if raster.has_projection:
        attrs["grid_mapping"] = "crs"
    return attrs


def cf_global_attributes(raster: Raster) -> dict[str, str]:
    return {"Conventions": "CF-1.8", **raster.record}
