"""Turning a distance into a cell of a real grid (Majid 2023, section 4.4.7 and algorithm 3).

To sample at a distance d:

1. Go d km from the origin on a random bearing, and take the nearest cell, even from a place off the grid.
2. If the run has that cell already, or the cell has no correlation (section 4.3.4), try another bearing.
3. After 361 bearings, try random distances between the bounds as well.
4. Measure the distance again, to the centre of the cell that was taken.

The thesis would go on trying for ever. A small grid runs out of cells, so we give up in the end, and the run ends.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..correlation.fields import CorrelationField
from ..space.geodesy import destination, distance_km
from .loop import FARTHEST_KM, NEAREST_KM


@dataclass(frozen=True)
class _Batch:
    """Tries that are drawn together, for every sample that has no cell yet."""

    tries: int
    at_random_distances: bool = False


#: The batches grow, since the first try nearly always succeeds. The first three make up the thesis's 361 bearings.
_BATCHES = (
    _Batch(tries=4),
    _Batch(tries=40),
    _Batch(tries=317),
    _Batch(tries=32, at_random_distances=True),
    _Batch(tries=8192, at_random_distances=True),
)


class GridProbe:
    """Measures correlations in one origin's field. No run samples a cell twice, or the origin at all."""

    def __init__(self, field: CorrelationField, runs: int, rng: np.random.Generator) -> None:
        self._field = field
        self._rng = rng
        self._origin_lat_lon = field.grid.centres(field.origin)
        self._taken_by_run = [{field.origin} for _ in range(runs)]

    def sampled_cells(self, run: int) -> np.ndarray:
        """The cells that this run has sampled, in ascending order."""
        return np.array(sorted(self._taken_by_run[run] - {self._field.origin}), dtype=int)

    def measure(self, runs: np.ndarray, wanted_km: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The distance and correlation of a new cell for each sample, as [run, sample]; NaN if none is left."""
        cells = np.full(wanted_km.shape, self._field.origin)
        rho = np.full(wanted_km.shape, np.nan)
        for batch in _BATCHES:
            rows, columns = np.nonzero(np.isnan(rho))
            if not rows.size:
                break
            tried_cells = self._cells_on_random_bearings(wanted_km[rows, columns], batch)
            tried_rho = self._field.at(tried_cells)
            for sample, (row, column) in enumerate(zip(rows, columns)):
                found = self._take_first_new(runs[row], tried_cells[sample], tried_rho[sample])
                if found is not None:
                    cells[row, column] = tried_cells[sample, found]
                    rho[row, column] = tried_rho[sample, found]
        measured_km = distance_km(*self._origin_lat_lon, *self._field.grid.centres(cells))
        return np.where(np.isnan(rho), np.nan, measured_km), rho

    def _cells_on_random_bearings(self, wanted_km: np.ndarray, batch: _Batch) -> np.ndarray:
        """[sample, try]: the cell nearest to where each try ends."""
        shape = (wanted_km.size, batch.tries)
        if batch.at_random_distances:
            length_km = self._rng.uniform(NEAREST_KM, FARTHEST_KM, shape)
        else:
            length_km = wanted_km[:, None]
        bearings = self._rng.uniform(0.0, 360.0, shape)
        lat, lon = destination(*self._origin_lat_lon, bearings, length_km)
        nearest_cells, _ = self._field.grid.locate(lat, lon)
        return nearest_cells

    def _take_first_new(self, run: int, cells: np.ndarray, rho: np.ndarray) -> int | None:
        """Give the run the first of these cells that is new to it and has a correlation. Returns that cell's index."""
        taken = self._taken_by_run[run]
        for index, cell in enumerate(cells.tolist()):
            if cell not in taken and not math.isnan(rho[index]):
                taken.add(cell)
                return index
        return None
