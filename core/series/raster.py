"""Bands on a window of a grid, and their CF form."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..space.curved_grid import CurvedGrid, Plane
from ..space.grid import Grid, LatLonGrid
from ..space.window import Window
from ..writing.netcdf_writer import NewVariable

_WGS84_WKT = (
    'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],'
    'UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]]'
)
_WGS84_MAPPING = {
    "grid_mapping_name": "latitude_longitude",
    "semi_major_axis": 6378137.0,
    "inverse_flattening": 298.257223563,
    "crs_wkt": _WGS84_WKT,
}
_PROJECTED_AXES = (("y", "x"), ("projection_y_coordinate", "projection_x_coordinate"), "m")
_ROTATED_AXES = (("rlat", "rlon"), ("grid_latitude", "grid_longitude"), "degrees")


@dataclass(frozen=True)
class Band:
    #: One for each cell of the window; NaN is no-data.
    values: np.ndarray
    long_name: str
    units: str


@dataclass(frozen=True)
class Raster:
    grid: Grid
    window: Window
    bands: Mapping[str, Band]
    record: Mapping[str, str]

    def image(self, band: str) -> np.ndarray:
        """[row, column], south to north and west to east."""
        return self.bands[band].values.reshape(len(self.window.rows), len(self.window.cols)).astype(np.float32)

    def usual_range(self) -> tuple[float, float]:
        """The first band's 1st to 99th percentile, so that a few extreme cells do not flatten a colour scale."""
        values = next(iter(self.bands.values())).values
        low, high = np.nanpercentile(values, [1, 99]).tolist() if np.isfinite(values).any() else (0.0, 0.0)
        return low, high if high > low else low + 1.0

    @property
    def _plane(self) -> Plane | None:
        return self.grid.plane if isinstance(self.grid, CurvedGrid) else None

    @property
    def has_projection(self) -> bool:
        return isinstance(self.grid, LatLonGrid) or self._plane is not None

    @property
    def crs(self) -> str:
        return self._plane.projection.crs if self._plane else _WGS84_WKT

    @property
    def spacing(self) -> tuple[float, float]:
        """The mean step in ``crs`` from row to row, and from column to column."""
        if self._plane:
            return float(np.diff(self._plane.y).mean()), float(np.diff(self._plane.x).mean())
        return self.grid.spacing if isinstance(self.grid, LatLonGrid) else (1.0, 1.0)

    def axes(self) -> tuple[np.ndarray, np.ndarray]:
        """Where the rows and columns lie in ``crs``; their numbers, if there is no projection."""
        if isinstance(self.grid, LatLonGrid):
            return self.grid.axes(self.window)
        rows, cols = np.array(self.window.rows), np.array(self.window.cols)
        return (self._plane.y[rows], self._plane.x[cols]) if self._plane else (rows, cols)

    def with_projection(self) -> Raster:
        """Itself, or else its nearest cells on a latitude-longitude grid of twice the resolution."""
        if self.has_projection:
            return self
        box, cells = self.grid.extent, self.window.cells()
        step = float(np.median(np.minimum(*self.grid.cell_sides_km(cells)))) / 222.0
        step = max(step, ((box.north - box.south) * box.width / 2e7) ** 0.5)
        lat = np.arange(max(box.south - step, -90.0), min(box.north + 2 * step, 90.0), step)
        even = LatLonGrid(lat, box.west + np.arange(-step, min(box.width + 2 * step, 360.0 - 2 * step), step))
        nearest, on_grid = self.grid.locate(*even.centres(even.whole.cells()))
        positions = np.where(on_grid, self.window.position(nearest), -1)
        bands = {
            name: replace(band, values=np.append(band.values, np.nan)[positions]) for name, band in self.bands.items()
        }
        return Raster(
            even, even.whole, bands, {**self.record, "resampled": "to latitude and longitude, by nearest cell"}
        )

    def cf_coordinates(self) -> dict[str, NewVariable]:
        """The row's axis, the column's axis, and then the rest."""
        north, east = (
            {"standard_name": "latitude", "units": "degrees_north"},
            {"standard_name": "longitude", "units": "degrees_east"},
        )
        y, x = self.axes()
        if isinstance(self.grid, LatLonGrid):
            return {
                "lat": NewVariable(("lat",), {**north, "axis": "Y"}, y),
                "lon": NewVariable(("lon",), {**east, "axis": "X"}, x),
                "crs": NewVariable((), _WGS84_MAPPING, np.zeros(())),
            }
        projection = self._plane.projection if self._plane else None
        dims, names, units = _ROTATED_AXES if projection and projection.is_rotated else _PROJECTED_AXES
        variables = {
            dim: NewVariable(
                (dim,), {"standard_name": name, "units": units, "axis": axis} if projection else {}, values
            )
            for dim, name, axis, values in zip(dims, names, "YX", (y, x))
        }
        lat, lon = self.grid.centres(self.window.cells().reshape(y.size, x.size))
        variables.update(lat=NewVariable(dims, north, lat), lon=NewVariable(dims, east, lon))
        return {**variables, "crs": NewVariable((), projection.attrs, np.zeros(()))} if projection else variables

    def cf_bands(self) -> dict[str, NewVariable]:
        dims = tuple(self.cf_coordinates())[:2]
        mapping = {"grid_mapping": "crs"} if self.has_projection else {}
        return {
            name: NewVariable(dims, {"long_name": band.long_name, "units": band.units or "1", **mapping})
            for name, band in self.bands.items()
        }

    def cf_attributes(self) -> dict[str, str]:
        return {"Conventions": "CF-1.8", **self.record}
