"""Writing a raster as GeoTIFF or CF NetCDF."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import numpy as np

from ..errors import ChdError
from ..files import finished_file
from ..series.raster import Raster
from ..space.grid import cell_edges, nearest_index
from .netcdf_writer import new_netcdf

RASTER_SUFFIXES = (".tif", ".tiff", ".nc")


def require_raster_suffix(path: str) -> None:
    if Path(path).suffix.lower() not in RASTER_SUFFIXES:
        raise ChdError(f"Cannot write a raster as {Path(path).name}; end the name in .tif or .nc.")


def write_raster(raster: Raster, path: str) -> None:
    require_raster_suffix(path)
    raster = raster.with_projection()
    if Path(path).suffix.lower() == ".nc":
        _write_netcdf(raster, path)
    else:
        _write_geotiff(raster, path)


def _write_netcdf(raster: Raster, path: str) -> None:
    variables = raster.cf_coordinates()
    sizes = dict(zip(variables, (len(raster.window.rows), len(raster.window.cols))))
    for name, band in raster.cf_bands().items():
        variables[name] = band if "lat" in sizes else replace(band, attrs={**band.attrs, "coordinates": "lat lon"})
    with new_netcdf(path, sizes, variables, raster.cf_attributes()) as file:
        for name in raster.bands:
            file.write(name, 0, raster.image(name))


def _even_pixels(centres: np.ndarray, lone_width: float) -> tuple[float, float, np.ndarray]:
    """The first edge, the pixel size, and the cell that each pixel shows.

    A GeoTIFF's pixels are all alike, so a clearly uneven axis is drawn with finer ones.
    """
    edges = cell_edges(centres, lone_width)
    even = np.linspace(edges[0], edges[-1], edges.size)
    if np.abs(edges - even).max() > 0.05 * (even[1] - even[0]):
        even = np.linspace(edges[0], edges[-1], int(min(4 * np.ptp(edges) / np.diff(edges).min(), 16 * edges.size)))
    return float(even[0]), float(even[1] - even[0]), nearest_index(edges, (even[1:] + even[:-1]) / 2)[0]


def _write_geotiff(raster: Raster, path: str) -> None:
    from osgeo import gdal

    from ..reading.backends.gdal_store import gdal_calls, spatial_reference

    axes = zip(raster.axes(), raster.spacing)
    (south, height, rows), (west, width, cols) = (_even_pixels(*axis) for axis in axes)
    with finished_file(path) as scratch:
        try:
            with gdal_calls():
                options = ["COMPRESS=DEFLATE", "PREDICTOR=3"]
                image = gdal.GetDriverByName("GTiff").Create(
                    str(scratch), cols.size, rows.size, len(raster.bands), gdal.GDT_Float32, options
                )
                try:
                    image.SetGeoTransform((west, width, 0.0, south + height * rows.size, 0.0, -height))
                    image.SetSpatialRef(spatial_reference(raster.crs))
                    image.SetMetadata(dict(raster.record))
                    for number, (name, band) in enumerate(raster.bands.items(), 1):
                        image.GetRasterBand(number).SetDescription(name)
                        image.GetRasterBand(number).SetUnitType(band.units)
                        image.GetRasterBand(number).SetNoDataValue(float("nan"))
                        image.GetRasterBand(number).WriteArray(raster.image(name)[rows[::-1]][:, cols])
                finally:
                    del image  # closes the file
        except RuntimeError as error:
            raise OSError(str(error)) from error
