"""Turning a distance into a cell of a real grid (Majid 2023, algorithm 3)."""

from __future__ import annotations

import numpy as np

from ..correlation.fields import CorrelationField
from ..geodesy import destination, distance_km
from .sampling import FARTHEST_KM, NEAREST_KM

#: Tries come in batches, as (count, at the wanted distance): 361 bearings, then random distances.
#: The thesis would try for ever; a small grid runs out of cells, and the run must then end.
_TRIES = ((8, True), (353, True), (32, False), (8192, False))


class GridProbe:
    """Each run samples a cell once. The origin, and cells without a correlation, are never sampled."""

    def __init__(self, field: CorrelationField, runs: int, rng: np.random.Generator) -> None:
        self._field, self._rng = field, rng
        self._lat, self._lon = field.grid.centres(field.origin)
        self._taken = [{field.origin} for _ in range(runs)]

    def measure(self, runs: np.ndarray, wanted_km: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        cells = np.array([[self._draw(self._taken[run], km) for km in row] for run, row in zip(runs, wanted_km)])
        found = cells >= 0
        cells[~found] = self._field.origin
        measured_km = distance_km(self._lat, self._lon, *self._field.grid.centres(cells))
        return np.where(found, measured_km, np.nan), np.where(found, self._field.at(cells), np.nan)

    def _draw(self, taken: set[int], wanted_km: float) -> int:
        for count, as_wanted in _TRIES:
            length_km = wanted_km if as_wanted else self._rng.uniform(NEAREST_KM, FARTHEST_KM, count)
            bearings = self._rng.uniform(0.0, 360.0, count)
            cells, _ = self._field.grid.locate(*destination(self._lat, self._lon, bearings, length_km))
            for cell in cells[~np.isnan(self._field.at(cells))].tolist():
                if cell not in taken:
                    taken.add(cell)
                    return cell
        return -1
