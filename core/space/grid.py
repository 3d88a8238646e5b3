"""Grids: finding the cell at a place, and the cells around a cell."""

from __future__ import annotations

from abc import abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from .geodesy import HALF_CIRCUMFERENCE_KM, LEAST_RADIUS_KM, distance_km, wrap_longitude
from .places import Places
from .window import Window

_KM_PER_DEGREE = HALF_CIRCUMFERENCE_KM / 180.0
#: A grid of one cell does not tell how large that is. This is ERA5's size.
_LONE_CELL_DEGREES = 0.25
#: The gap from the last column round to the first is one step on a global grid, and two if a column is lacking.
_WIDEST_SEAM_STEPS = 1.5


class Grid(Places):
    """Places whose neighbours in a row or column are also their neighbours on the ground."""

    @abstractmethod
    def cell_sides_km(self, cells: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """The height (from row to row) and the width (from column to column) of these cells."""

    @abstractmethod
    def corners(self) -> tuple[np.ndarray, np.ndarray]:
        """The latitudes and longitudes of the cells' corners, with one more row and column than the cells."""

    def __str__(self) -> str:
        return f"{self.shape[0]} × {self.shape[1]} cells, {self.extent}"

    def farthest_km(self, cells: ArrayLike) -> float:
        """A distance from any of these cells beyond which no place is on the grid.

        Unless the grid holds a cell's antipode, its farthest place lies on its border. With d the geodesic
        distance and c0 the first of the cells, the triangle inequality gives the bound::

            max over border cells b of (d(c0, b) + half of b's diagonal)  +  max over the cells c of d(c0, c)
        """
        lat, lon = self.centres(np.ravel(cells))
        _, holds_antipode = self.locate(-lat, lon + 180.0)
        if holds_antipode.any():
            return HALF_CIRCUMFERENCE_KM

        border = self._border_cells()
        border_lat, border_lon = self.centres(border)
        half_diagonal_km = np.hypot(*self.cell_sides_km(border)) / 2
        to_border_km = distance_km(lat[0], lon[0], border_lat, border_lon) + half_diagonal_km
        to_cells_km = distance_km(lat[0], lon[0], lat, lon)
        return min(float(to_border_km.max() + to_cells_km.max()), HALF_CIRCUMFERENCE_KM)

    def _border_cells(self) -> np.ndarray:
        row_count, col_count = self.shape
        first_row = np.arange(col_count)
        first_col = np.arange(row_count) * col_count
        last_row = first_row + first_col[-1]
        last_col = first_col + first_row[-1]
        return np.concatenate([first_row, last_row, first_col, last_col])


def cell_edges(centres: np.ndarray, lone_width: float) -> np.ndarray:
    """The edges of the cells along one axis: midway between ascending centres, and half a step beyond either end.

    ``lone_width`` is the width of the cell if there is only one.
    """
    steps = np.diff(centres) if centres.size > 1 else np.array([lone_width])
    first_edge = centres[0] - steps[0] / 2
    inner_edges = (centres[1:] + centres[:-1]) / 2
    last_edge = centres[-1] + steps[-1] / 2
    return np.concatenate([[first_edge], inner_edges, [last_edge]])


def nearest_index(edges: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each value, the nearest cell along one axis, and whether the value lies within the outer edges."""
    index = np.searchsorted(edges[1:-1], values, side="right")
    is_within = (values >= edges[0]) & (values <= edges[-1])
    return index, is_within


class LatLonGrid(Grid):
    """A grid in which each row has one latitude and each column one longitude. The steps need not be even."""

    def __init__(self, lat: np.ndarray, lon: np.ndarray) -> None:
        """``lat`` is [row] and ``lon`` is [col]. Both ascend, so ``lon`` may run past 180."""
        super().__init__(lat[:, None], lon[None, :])
        self.lat = lat
        self.lon = lon

        # A single row or column is taken to be as wide as the smallest step along the other axis.
        steps = np.append(np.diff(lat), np.diff(lon))
        lone_width = float(steps.min()) if steps.size else _LONE_CELL_DEGREES
        self.lat_edges = cell_edges(lat, lone_width)
        self.lon_edges = cell_edges(lon, lone_width)

        seam_degrees = lon[0] + 360.0 - lon[-1]
        self.wraps = bool(lon.size > 2 and seam_degrees < _WIDEST_SEAM_STEPS * np.diff(lon).max())
        if self.wraps:
            self.lon_edges[0] = lon[0] - seam_degrees / 2
            self.lon_edges[-1] = lon[-1] + seam_degrees / 2

        #: The mean height and the mean width of a cell, in degrees.
        self.spacing = (float(np.diff(self.lat_edges).mean()), float(np.diff(self.lon_edges).mean()))

    def corners(self) -> tuple[np.ndarray, np.ndarray]:
        lon, lat = np.meshgrid(self.lon_edges, np.clip(self.lat_edges, -90.0, 90.0))
        return lat, lon

    def axes(self, window: Window) -> tuple[np.ndarray, np.ndarray]:
        """The latitudes of the window's rows and the longitudes of its columns, which ascend across the seam too."""
        turns, cols = np.divmod(np.array(window.cols), self.shape[1])
        lat = self.lat[window.rows.start : window.rows.stop]
        lon = self.lon[cols] + 360.0 * turns
        return lat, lon

    def locate(self, lat: ArrayLike, lon: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        row, in_rows = nearest_index(self.lat_edges, np.asarray(lat, dtype=float))
        middle_lon = (self.lon_edges[0] + self.lon_edges[-1]) / 2
        col, in_cols = nearest_index(self.lon_edges, wrap_longitude(lon, middle_lon))
        if self.wraps:
            # Rounding could put a place on the seam just outside both outer edges.
            in_cols = np.isfinite(lon)
        return row * self.shape[1] + col, in_rows & in_cols

    def cell_sides_km(self, cells: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """On a sphere: a degree of latitude is 111.1 km, and a degree of longitude cos(lat) times that."""
        row, col = self.row_and_col(cells)
        height_degrees = np.diff(self.lat_edges)[row]
        width_degrees = np.diff(self.lon_edges)[col] * np.cos(np.radians(self.lat[row]))
        return height_degrees * _KM_PER_DEGREE, width_degrees * _KM_PER_DEGREE

    def window_around(self, cells: ArrayLike, reach_km: float) -> Window:
        lat, lon = self.centres(np.ravel(cells))
        reach_degrees = np.degrees(reach_km / LEAST_RADIUS_KM)
        outermost_lat = np.array([lat.min() - reach_degrees, lat.max() + reach_degrees])
        rows, _ = nearest_index(self.lat_edges, outermost_lat)
        return self.window_over(rows, self._cols_within(reach_degrees, lat, lon))

    def _cols_within(self, reach_degrees: float, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
        """The columns that circles around these places can touch, with a column's width to spare.

        On a sphere, a circle of angular radius r around a place at latitude lat reaches east and west by::

            half_width = arcsin(sin(r) / cos(lat))

        That is most for the place nearest to a pole. A circle that holds a pole touches every column.
        """
        poleward_lat = np.abs(lat).max()
        if poleward_lat + reach_degrees >= 90.0:
            return np.arange(self.shape[1])
        half_width = np.degrees(np.arcsin(np.sin(np.radians(reach_degrees)) / np.cos(np.radians(poleward_lat))))
        meridians = np.unique(lon)
        to_nearest_meridian = np.abs(wrap_longitude(self.lon - meridians[:, None])).min(axis=0)
        return np.flatnonzero(to_nearest_meridian <= half_width + np.diff(self.lon_edges))
