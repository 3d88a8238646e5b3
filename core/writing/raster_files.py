"""Writing a raster as GeoTIFF or CF NetCDF."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from ..errors import ChdError
from ..files import finished_file
from ..series.raster import Raster
from ..space.grid import LatLonGrid
from .cf_raster import cf_band_attributes, cf_coordinates, cf_dimensions, cf_global_attributes
from .netcdf_writer import NewVariable, new_netcdf
from .regridding import EvenAxis, even_axis, on_even_pixels, on_lat_lon_grid

RASTER_SUFFIXES = (".tif", ".tiff", ".nc")
#: Lossless. Predictor 3 is the one for floating-point values.
_GEOTIFF_OPTIONS = ["COMPRESS=DEFLATE", "PREDICTOR=3"]


def require_raster_suffix(path: str) -> None:
    if Path(path).suffix.lower() not in RASTER_SUFFIXES:
        raise ChdError(f"Cannot write a raster as {Path(path).name}; end the name in .tif or .nc.")


def write_raster(raster: Raster, path: str) -> None:
    """In the format that the suffix names. A grid whose projection is unknown is resampled, so a GIS can place it."""
    require_raster_suffix(path)
    if not raster.has_projection:
        raster = on_lat_lon_grid(raster)
    if Path(path).suffix.lower() == ".nc":
        _write_netcdf(on_even_pixels(raster), path)
    else:
        _write_geotiff(raster, path)


def _write_netcdf(raster: Raster, path: str) -> None:
    dims = cf_dimensions(raster)
    variables = cf_coordinates(raster)
    for name in raster.bands:
        attrs = cf_band_attributes(raster, name)
        if not isinstance(raster.grid, LatLonGrid):
            attrs["coordinates"] = "lat lon"
        variables[name] = NewVariable(dims, attrs)
    sizes = dict(zip(dims, raster.shape))
    with new_netcdf(path, sizes, variables, cf_global_attributes(raster)) as file:
        for name in raster.bands:
            file.write(name, 0, raster.image(name))


def _write_geotiff(raster: Raster, path: str) -> None:
    # Late, since the library may be installed without GDAL.
    from osgeo import gdal

    from ..reading.backends.gdal_store import gdal_calls

    y, x = raster.axes()
    row_height, column_width = raster.spacing
    rows = even_axis(y, row_height)
    cols = even_axis(x, column_width)
    with finished_file(path) as scratch:
        try:
            with gdal_calls():
                image = gdal.GetDriverByName("GTiff").Create(
                    str(scratch),
                    cols.shown.size,
                    rows.shown.size,
                    len(raster.bands),
                    gdal.GDT_Float32,
                    _GEOTIFF_OPTIONS,
                )
                try:
                    _fill_geotiff(image, raster, rows, cols)
                finally:
                    del image  # closes the file
        except RuntimeError as error:  # how GDAL reports a full disk
            raise OSError(str(error)) from error


def _fill_geotiff(image: Any, raster: Raster, rows: EvenAxis, cols: EvenAxis) -> None:
    """Place the GDAL dataset and write its bands. Its first row is the northernmost, and ours the southernmost."""
    from ..reading.backends.gdal_store import spatial_reference

    north = rows.first_edge + rows.pixel_size * rows.shown.size
    image.SetGeoTransform((cols.first_edge, cols.pixel_size, 0.0, north, 0.0, -rows.pixel_size))
    image.SetSpatialRef(spatial_reference(raster.crs))
    image.SetMetadata(dict(raster.record))
    for number, (name, band) in enumerate(raster.bands.items(), 1):
        in_file = image.GetRasterBand(number)
        in_file.SetDescription(name)
        in_file.SetUnitType(band.units)
        in_file.SetNoDataValue(float("nan"))
        in_file.WriteArray(raster.image(name)[rows.shown[::-1]][:, cols.shown])
