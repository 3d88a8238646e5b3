"""A map as the core gives it: named bands on a window of a grid."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..space.curved_grid import CurvedGrid, Plane
from ..space.grid import Grid, LatLonGrid
from ..space.window import Window

#: A colour scale between these percentiles is not flattened by a few extreme cells.
_USUAL_PERCENTILES = (1, 99)

WGS84_WKT = (
    'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],'
    'UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]]'
)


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
    #: By name. The first is the one to show.
    bands: Mapping[str, Band]
    #: What was run, for the file's metadata.
    record: Mapping[str, str]

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns."""
        return len(self.window.rows), len(self.window.cols)

    def image(self, band: str) -> np.ndarray:
        """One band as float32 [row, column], from south to north and from west to east."""
        return self.bands[band].values.reshape(self.shape).astype(np.float32)

    def usual_range(self) -> tuple[float, float]:
        """The ends of a colour scale for the first band. The second always lies above the first."""
        values = next(iter(self.bands.values())).values
        if not np.isfinite(values).any():
            return 0.0, 1.0
        low, high = np.nanpercentile(values, _USUAL_PERCENTILES).tolist()
        if high > low:
            return low, high
        return low, low + 1.0

    @property
    def plane(self) -> Plane | None:
        """The projected coordinates of a curved grid, where they are known."""
        return self.grid.plane if isinstance(self.grid, CurvedGrid) else None

    @property
    def has_projection(self) -> bool:
        """Whether a CRS and two axes place every cell, as a GIS needs."""
        return isinstance(self.grid, LatLonGrid) or self.plane is not None

    @property
    def crs(self) -> str:
        """A PROJ string or WKT."""
        return self.plane.projection.crs if self.plane else WGS84_WKT

    @property
    def spacing(self) -> tuple[float, float]:
        """The mean step from row to row, and from column to column, in the units of ``axes``."""
        if isinstance(self.grid, LatLonGrid):
            return self.grid.spacing
        if self.plane:
            return float(np.diff(self.plane.y).mean()), float(np.diff(self.plane.x).mean())
        return 1.0, 1.0

    def axes(self) -> tuple[np.ndarray, np.ndarray]:
        """The y of each row and the x of each column in ``crs``. Without a projection, they are their numbers."""
        if isinstance(self.grid, LatLonGrid):
            return self.grid.axes(self.window)
        rows = np.array(self.window.rows)
        cols = np.array(self.window.cols)
        if self.plane:
            return self.plane.y[rows], self.plane.x[cols]
        return rows, cols
