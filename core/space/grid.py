"""Grids: finding the cell at a place, and the cells around a cell."""

from __future__ import annotations

from abc import abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from .geodesy import HALF_CIRCUMFERENCE_KM, LEAST_RADIUS_KM, distance_km, wrap_longitude
from .places import Places
from .window import Window


class Grid(Places):
    @abstractmethod
    def cell_sides_km(self, cells: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """The distance from row to row, and from column to column."""

    @abstractmethod
    def corners(self) -> tuple[np.ndarray, np.ndarray]:
        """The latitudes and longitudes of the cells' corners, with one more row and column than the cells."""

    def __str__(self) -> str:
        return f"{self.shape[0]} × {self.shape[1]} cells, {self.extent}"

    def farthest_km(self, cells: ArrayLike) -> float:
        """A distance from these cells beyond which no place is on the grid."""
        lat, lon = self.centres(np.ravel(cells))
        if self.locate(-lat, lon + 180.0)[1].any():
            return HALF_CIRCUMFERENCE_KM
        rows, cols = np.arange(self.shape[0]) * self.shape[1], np.arange(self.shape[1])
        border = np.concatenate([cols, rows[-1] + cols, rows, rows + cols[-1]])
        to_corner = distance_km(lat[0], lon[0], *self.centres(border)) + np.hypot(*self.cell_sides_km(border)) / 2
        return min(float(to_corner.max() + distance_km(lat[0], lon[0], lat, lon).max()), HALF_CIRCUMFERENCE_KM)


def cell_edges(centres: np.ndarray, lone_width: float) -> np.ndarray:
    """Midpoints between ascending centres, and half a cell beyond either end."""
    steps = np.diff(centres) if centres.size > 1 else np.array([lone_width])
    inner = (centres[1:] + centres[:-1]) / 2
    return np.concatenate([[centres[0] - steps[0] / 2], inner, [centres[-1] + steps[-1] / 2]])


def nearest_index(edges: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The cell along one axis, and whether the value lies within the outer edges."""
    return np.searchsorted(edges[1:-1], values, side="right"), (values >= edges[0]) & (values <= edges[-1])


class LatLonGrid(Grid):
    """Rows of one latitude and columns of one longitude, both ascending; ``lon`` may run past 180."""

    def __init__(self, lat: np.ndarray, lon: np.ndarray) -> None:
        super().__init__(lat[:, None], lon[None, :])
        self.lat, self.lon = lat, lon
        steps = np.append(np.diff(lat), np.diff(lon))
        lone_width = float(steps.min()) if steps.size else 0.25
        self.lat_edges, self.lon_edges = cell_edges(lat, lone_width), cell_edges(lon, lone_width)
        seam = lon[0] + 360.0 - lon[-1]
        self.wraps = bool(lon.size > 2 and seam < 1.5 * np.diff(lon).max())
        if self.wraps:
            self.lon_edges[[0, -1]] = lon[0] - seam / 2, lon[-1] + seam / 2
        self.spacing = (float(np.diff(self.lat_edges).mean()), float(np.diff(self.lon_edges).mean()))

    def corners(self) -> tuple[np.ndarray, np.ndarray]:
        lon, lat = np.meshgrid(self.lon_edges, np.clip(self.lat_edges, -90.0, 90.0))
        return lat, lon

    def axes(self, window: Window) -> tuple[np.ndarray, np.ndarray]:
        """The latitudes of the window's rows and the longitudes of its columns, both ascending."""
        turns, cols = np.divmod(np.array(window.cols), self.shape[1])
        return self.lat[window.rows.start : window.rows.stop], self.lon[cols] + 360.0 * turns

    def locate(self, lat: ArrayLike, lon: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        row, in_rows = nearest_index(self.lat_edges, np.asarray(lat, dtype=float))
        middle = (self.lon_edges[0] + self.lon_edges[-1]) / 2
        col, in_cols = nearest_index(self.lon_edges, wrap_longitude(lon, middle))
        return row * self.shape[1] + col, in_rows & (in_cols | (self.wraps & np.isfinite(lon)))

    def cell_sides_km(self, cells: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        row, col = np.divmod(np.asarray(cells), self.shape[1])
        km_per_degree = HALF_CIRCUMFERENCE_KM / 180.0
        width = np.diff(self.lon_edges)[col] * np.cos(np.radians(self.lat[row]))
        return np.diff(self.lat_edges)[row] * km_per_degree, width * km_per_degree

    def window_around(self, cells: ArrayLike, reach_km: float) -> Window:
        lat, lon = self.centres(np.ravel(cells))
        angle = np.degrees(reach_km / LEAST_RADIUS_KM)
        rows = nearest_index(self.lat_edges, np.array([lat.min() - angle, lat.max() + angle]))[0]
        poleward = np.abs(lat).max()
        if poleward + angle >= 90.0:
            return self._window_over(rows, np.arange(self.shape[1]))
        half_width = np.degrees(np.arcsin(np.sin(np.radians(angle)) / np.cos(np.radians(poleward))))
        apart = np.abs(wrap_longitude(self.lon - np.unique(lon)[:, None])).min(axis=0)
        return self._window_over(rows, np.flatnonzero(apart <= half_width + np.diff(self.lon_edges)))
