"""Redrawing a raster on even pixels, where a file's format cannot hold its own grid. No value is interpolated."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..reading.grids.projection import to_lat_lon
from ..series.raster import Raster
from ..space.curved_grid import CurvedGrid, Plane
from ..space.grid import Grid, LatLonGrid, cell_edges, nearest_index

_KM_PER_DEGREE = 111.0
#: With two pixels to a cell's shorter side, no cell falls between the pixels.
_PIXELS_PER_CELL = 2
_MOST_PIXELS = 2e7

#: An axis counts as even while no edge is farther than this share of a pixel from its even place.
_MOST_EDGE_SHIFT = 0.05
#: Centres within this share of a pixel of their even places differ only by rounding, and are written as they are.
_MOST_ROUNDING_SHIFT = 1e-3
#: An uneven axis gets this many pixels to its narrowest cell, within a limit on the pixels to an average cell.
_PIXELS_PER_NARROWEST_CELL = 4
_MOST_PIXELS_PER_CELL = 16


def on_lat_lon_grid(raster: Raster) -> Raster:
    """The raster on a latitude-longitude grid, in which each pixel shows its nearest cell."""
    pixels = _covering_grid(raster)
    nearest, on_grid = raster.grid.locate(*pixels.centres(pixels.whole.cells()))
    positions = np.where(on_grid, raster.window.position(nearest), -1)
    bands = {}
    for name, band in raster.bands.items():
        with_no_data_last = np.append(band.values, np.nan)  # which position -1 picks
        bands[name] = replace(band, values=with_no_data_last[positions])
    record = {**raster.record, "resampled": "to latitude and longitude, by nearest cell"}
    return Raster(pixels, pixels.whole, bands, record)


def _covering_grid(raster: Raster) -> LatLonGrid:
    """Square pixels over the grid's extent, with a margin of one pixel."""
    box = raster.grid.extent
    shorter_sides_km = np.minimum(*raster.grid.cell_sides_km(raster.window.cells()))
    wanted_degrees = float(np.median(shorter_sides_km)) / (_PIXELS_PER_CELL * _KM_PER_DEGREE)
    finest_degrees = ((box.north - box.south) * box.width / _MOST_PIXELS) ** 0.5
    step = max(wanted_degrees, finest_degrees)
    lat = np.arange(max(box.south - step, -90.0), min(box.north + 2 * step, 90.0), step)
    east_of_box = np.arange(-step, min(box.width + 2 * step, 360.0 - 2 * step), step)
    return LatLonGrid(lat, box.west + east_of_box)


@dataclass(frozen=True)
class EvenAxis:
    """Pixels of one size along the rows or the columns, in the units of the raster's CRS."""

    first_edge: float
    pixel_size: float
    #: For each pixel, the row or column of the raster that it shows.
    shown: np.ndarray

    @property
    def centres(self) -> np.ndarray:
        return self.first_edge + self.pixel_size * (np.arange(self.shown.size) + 0.5)

    def has_centres(self, centres: np.ndarray) -> bool:
        """Whether its pixels are the cells with these centres."""
        if centres.size != self.shown.size:
            return False
        return bool(np.abs(centres - self.centres).max() <= _MOST_ROUNDING_SHIFT * self.pixel_size)


def even_axis(centres: np.ndarray, lone_width: float) -> EvenAxis:
    """One pixel for each cell if the ascending ``centres`` are even, and otherwise finer pixels.

    ``lone_width`` is the size of the pixel where there is only one centre.
    """
    edges = cell_edges(centres, lone_width)
    even_edges = np.linspace(edges[0], edges[-1], edges.size)
    if np.abs(edges - even_edges).max() > _MOST_EDGE_SHIFT * (even_edges[1] - even_edges[0]):
        wanted = _PIXELS_PER_NARROWEST_CELL * np.ptp(edges) / np.diff(edges).min()
        even_edges = np.linspace(edges[0], edges[-1], int(min(wanted, _MOST_PIXELS_PER_CELL * edges.size)))
    pixel_centres = (even_edges[1:] + even_edges[:-1]) / 2
    shown, _ = nearest_index(edges, pixel_centres)
    return EvenAxis(first_edge=float(even_edges[0]), pixel_size=float(even_edges[1] - even_edges[0]), shown=shown)


def on_even_pixels(raster: Raster) -> Raster:
    """The raster on the pixels of its GeoTIFF. NetCDF can hold uneven axes, but a GIS cannot place them."""
    y, x = raster.axes()
    row_height, column_width = raster.spacing
    rows = even_axis(y, row_height)
    cols = even_axis(x, column_width)
    if rows.has_centres(y) and cols.has_centres(x):
        return raster
    shown = np.ix_(rows.shown, cols.shown)
    pixels: Grid
    if raster.plane:
        plane = Plane(raster.plane.projection, rows.centres, cols.centres)
        pixels = CurvedGrid(*to_lat_lon(plane), plane)
    else:
        pixels = LatLonGrid(rows.centres, cols.centres)
    bands = {name: replace(band, values=raster.image(name)[shown].ravel()) for name, band in raster.bands.items()}
    return Raster(pixels, pixels.whole, bands, {**raster.record, "resampled": "to even pixels, by nearest cell"})
