"""Projected and rotated grids, whose rows and columns do not follow latitude and longitude."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .geodesy import HALF_CIRCUMFERENCE_KM, LEAST_RADIUS_KM, angles, unit_vectors
from .grid import Grid
from .window import Window

_METRES = {"km": 1000.0, "kilometer": 1000.0, "kilometre": 1000.0, "m": 1.0, "meter": 1.0, "metre": 1.0, "": 1.0}


@dataclass(frozen=True)
class Projection:
    #: A PROJ string or WKT, and the same as the attributes of a CF grid mapping.
    crs: str
    attrs: Mapping[str, Any]

    @property
    def is_rotated(self) -> bool:
        return self.attrs.get("grid_mapping_name") == "rotated_latitude_longitude"

    def unit_of(self, units: str) -> float:
        """The factor from a file's axis to this projection's."""
        if self.is_rotated:
            return 1.0
        if units.lower().rstrip("s") not in _METRES:
            raise ValueError(f"its axes are in '{units}'")
        return _METRES[units.lower().rstrip("s")]


@dataclass(frozen=True)
class Plane:
    """The coordinates of a grid's rows and columns in its projection."""

    projection: Projection
    y: np.ndarray
    x: np.ndarray


class CurvedGrid(Grid):
    """It works from the cells' centres alone. ``plane``, if known, serves to georeference rasters."""

    def __init__(self, lat: np.ndarray, lon: np.ndarray, plane: Plane | None) -> None:
        super().__init__(lat, lon)
        self.plane = plane
        self._vectors = unit_vectors(lat, lon).reshape(-1, 3)

    @cached_property
    def _tree(self) -> Any:
        from scipy.spatial import cKDTree

        return cKDTree(self._vectors)

    def _steps(self, cells: np.ndarray) -> list[np.ndarray]:
        """The vectors from one row to the next, and from one column to the next, at these cells."""
        steps = []
        for index, size, stride in zip(np.divmod(cells, self.shape[1]), self.shape, (self.shape[1], 1)):
            back, on = (index > 0).astype(int), (index < size - 1).astype(int)
            steps.append(
                (self._vectors[cells + on * stride] - self._vectors[cells - back * stride]) / (on + back)[..., None]
            )
        return steps

    def fractional(self, lat: ArrayLike, lon: ArrayLike) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Row and column as real numbers, which carry on smoothly past the edge, and the nearest cell."""
        target = np.nan_to_num(unit_vectors(*np.broadcast_arrays(lat, lon)))
        chord, nearest = map(np.asarray, self._tree.query(target))
        down, across = self._steps(nearest)
        centre = self._vectors[nearest]

        def dot(a: np.ndarray, b: np.ndarray) -> np.ndarray:
            return np.einsum("...k,...k->...", a, b)

        # The way there, laid flat at its true length, so that the far side of the globe does not fold back.
        way = target - centre * dot(target, centre)[..., None]
        way *= (2 * np.arcsin(np.minimum(chord / 2, 1.0)) / np.maximum(np.sqrt(dot(way, way)), 1e-300))[..., None]
        dd, da, aa, wd, wa = dot(down, down), dot(down, across), dot(across, across), dot(way, down), dot(way, across)
        row, col = np.divmod(nearest, self.shape[1])
        with np.errstate(invalid="ignore", divide="ignore"):
            return row + (wd * aa - wa * da) / (dd * aa - da**2), col + (wa * dd - wd * da) / (dd * aa - da**2), nearest

    def cell_at(self, row: np.ndarray, col: np.ndarray) -> np.ndarray:
        """The cell at a fractional row and column, or -1 off the grid."""
        row, col = np.floor(row + 0.5), np.floor(col + 0.5)
        on_grid = (row >= 0) & (row < self.shape[0]) & (col >= 0) & (col < self.shape[1])
        return np.where(on_grid, row * self.shape[1] + col, -1).astype(int)

    def locate(self, lat: ArrayLike, lon: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        row, col, nearest = self.fractional(lat, lon)
        cells = self.cell_at(row, col)
        return np.where(cells < 0, nearest, cells), (cells >= 0) & np.isfinite(np.add(lat, lon))

    def corners(self) -> tuple[np.ndarray, np.ndarray]:
        padded = np.pad(self._vectors.reshape(*self.shape, 3), ((1, 1), (1, 1), (0, 0)), "reflect", reflect_type="odd")
        return angles(padded[1:, 1:] + padded[1:, :-1] + padded[:-1, 1:] + padded[:-1, :-1])

    def cell_sides_km(self, cells: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        down, across = (np.linalg.norm(step, axis=-1) for step in self._steps(np.asarray(cells)))
        return down * HALF_CIRCUMFERENCE_KM / np.pi, across * HALF_CIRCUMFERENCE_KM / np.pi

    def window_around(self, cells: ArrayLike, reach_km: float) -> Window:
        origins = self._vectors[np.ravel(cells)]
        middle = origins[len(origins) // 2]
        angle = (reach_km + 2 * np.hypot(*self.cell_sides_km(cells)).max()) / LEAST_RADIUS_KM
        chord = 2 * np.sin(min(angle, np.pi) / 2) + np.linalg.norm(origins - middle, axis=1).max()
        return self.window_of(self._tree.query_ball_point(middle, chord + 1e-9))
