"""Turning a distance into a cell of a real grid (Majid 2023, algorithm 3)."""

from __future__ import annotations

import math

import numpy as np

from ..correlation.fields import CorrelationField
from ..space.geodesy import destination, distance_km
from .loop import FARTHEST_KM, NEAREST_KM

#: Tries come in batches, as (count, at the wanted distance): 361 bearings, then random distances.
#: The thesis would try for ever; a small grid runs out of cells, and the run must then end.
_TRIES = ((4, True), (40, True), (317, True), (32, False), (8192, False))


class GridProbe:
    """Each run samples a cell once. The origin, and cells without a correlation, are never sampled."""

    def __init__(self, field: CorrelationField, runs: int, rng: np.random.Generator) -> None:
        self._field, self._rng = field, rng
        self._lat, self._lon = field.grid.centres(field.origin)
        self._taken = [{field.origin} for _ in range(runs)]

    def sampled_cells(self, run: int) -> np.ndarray:
        return np.array(sorted(self._taken[run] - {self._field.origin}), dtype=int)

    def measure(self, runs: np.ndarray, wanted_km: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        cells, rho = np.full(wanted_km.shape, self._field.origin), np.full(wanted_km.shape, np.nan)
        for count, as_wanted in _TRIES:
            rows, cols = np.nonzero(np.isnan(rho))
            if not rows.size:
                break
            shape = (rows.size, count)
            length_km = wanted_km[rows, cols, None] if as_wanted else self._rng.uniform(NEAREST_KM, FARTHEST_KM, shape)
            places = destination(self._lat, self._lon, self._rng.uniform(0.0, 360.0, shape), length_km)
            tried = self._field.grid.locate(*places)[0]
            for row, col, candidates, theirs in zip(rows, cols, tried.tolist(), self._field.at(tried).tolist()):
                taken = self._taken[runs[row]]
                for cell, correlation in zip(candidates, theirs):
                    if cell not in taken and not math.isnan(correlation):
                        taken.add(cell)
                        cells[row, col], rho[row, col] = cell, correlation
                        break
        measured_km = distance_km(self._lat, self._lon, *self._field.grid.centres(cells))
        return np.where(np.isnan(rho), np.nan, measured_km), rho
