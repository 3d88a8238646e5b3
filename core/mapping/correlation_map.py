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


def map_correlation(source: Source, lat: float, lon: float, progress: Progress) -> Raster:
    """One origin's correlation with every cell."""
    check_record(source, progress)
    grid = source.grid
    origin, on_grid = grid.locate([lat], [lon])
    if not on_grid[0]:
        raise ChdError(f"`ORIGIN` (latitude {lat:g}, longitude {lon:g}) is outside the data ({grid.extent}); move it.")
    fields: list[CorrelationField] = []
    visit_fields(source, origin, HALF_CIRCUMFERENCE_KM, 1, fields.append, progress)
    rho = fields[0].at(grid.whole.cells())
    if np.isnan(rho[origin[0]]):
        raise ChdError("The series at `ORIGIN` is constant or empty; move it to a cell with data.")
    centre = "latitude {:g}, longitude {:g}".format(*map(float, grid.centres(origin[0])))
    band = Band(rho.astype(np.float32), f"Correlation with {centre}", "1")
    return Raster(grid, grid.whole, {"rho": band}, {**source.record, "origin": centre})
