"""One origin's correlation with every cell, as a raster."""

from __future__ import annotations

import numpy as np

from ..correlation.fields import CorrelationField, visit_fields
from ..correlation.record_checks import check_record
from ..errors import ChdError
from ..progress import Progress
from ..series.raster import Band, Raster
from ..series.source import Source
from ..space.geodesy import HALF_CIRCUMFERENCE_KM
from ..space.grid import Grid


def map_correlation(source: Source, lat: float, lon: float, progress: Progress) -> Raster:
    """The band rho: Pearson's correlation of every cell with the one nearest to (lat, lon)."""
    check_record(source, progress)
    grid = source.grid
    origin = _cell_at(grid, lat, lon)
    rho = _whole_field(source, origin, progress).at(grid.whole.cells())
    if np.isnan(rho[origin]):
        raise ChdError("The series at the origin is constant or empty; set `ORIGIN` to a place where the data varies.")

    centre_lat, centre_lon = grid.centres(origin)
    centre = f"latitude {float(centre_lat):g}, longitude {float(centre_lon):g}"
    band = Band(rho.astype(np.float32), f"Correlation with {centre}", "1")
    return Raster(grid, grid.whole, {"rho": band}, {**source.record, "origin": centre})


def _cell_at(grid: Grid, lat: float, lon: float) -> int:
    cells, on_grid = grid.locate([lat], [lon])
    if not on_grid[0]:
        raise ChdError(
            f"The origin (latitude {lat:g}, longitude {lon:g}) is outside the data ({grid.extent}); "
            "set `ORIGIN` to a place within it."
        )
    return int(cells[0])


def _whole_field(source: Source, origin: int, progress: Progress) -> CorrelationField:
    """The origin's field over all of the grid. No jackknife follows, so one block of time is enough."""
    fields: list[CorrelationField] = []
    visit_fields(source, np.array([origin]), HALF_CIRCUMFERENCE_KM, blocks=1, visit=fields.append, progress=progress)
    return fields[0]
