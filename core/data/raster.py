"""Bands on a window of a grid, and their CF form."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from .formats.netcdf_writer import NewVariable
from .grid import Grid
from .places import Window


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

    def cf_coordinates(self) -> dict[str, NewVariable]:
        """The row's axis, the column's axis, and then the grid mapping."""
        y, x = self.grid.axes(self.window)
        ellipsoid = {
            "semi_major_axis": 6378137.0,
            "inverse_flattening": 298.257223563,
            "longitude_of_prime_meridian": 0.0,
        }
        mapping = {"grid_mapping_name": "latitude_longitude", **ellipsoid, "crs_wkt": self.grid.crs}
        return {
            "lat": NewVariable(("lat",), {"standard_name": "latitude", "units": "degrees_north", "axis": "Y"}, y),
            "lon": NewVariable(("lon",), {"standard_name": "longitude", "units": "degrees_east", "axis": "X"}, x),
            "crs": NewVariable((), mapping, np.zeros(())),
        }

    def cf_bands(self) -> dict[str, NewVariable]:
        dims = tuple(self.cf_coordinates())[:2]
        return {
            name: NewVariable(dims, {"long_name": band.long_name, "units": band.units or "1", "grid_mapping": "crs"})
            for name, band in self.bands.items()
        }

    def cf_attributes(self) -> dict[str, str]:
        return {"Conventions": "CF-1.8", **self.record}
