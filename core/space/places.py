"""Where series are: places in rows and columns, and rectangular windows onto them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..errors import ChdError
from .extent import Extent
from .geodesy import HALF_CIRCUMFERENCE_KM, unit_vectors, wrap_longitude


@dataclass(frozen=True)
class Window:
    """A rectangle of cells. On a grid that wraps, ``cols`` may run on past the last column."""

    rows: range
    cols: range
    grid_cols: int

    @property
    def size(self) -> int:
        return len(self.rows) * len(self.cols)

    def col_numbers(self) -> np.ndarray:
        return np.array(self.cols) % self.grid_cols

    def cells(self) -> np.ndarray:
        return (np.array(self.rows)[:, None] * self.grid_cols + self.col_numbers()).ravel()

    def position(self, cells: ArrayLike) -> np.ndarray:
        """Each cell's index in ``cells()``, or -1 if it lies outside."""
        row, col = np.divmod(np.asarray(cells), self.grid_cols)
        row, col = row - self.rows.start, (col - self.cols.start) % self.grid_cols
        inside = (row >= 0) & (row < len(self.rows)) & (col < len(self.cols))
        return np.where(inside, row * len(self.cols) + col, -1)


class Places(ABC):
    """Cells numbered row by row, with the latitude and longitude of each centre."""

    #: The last column neighbours the first.
    wraps = False

    def __init__(self, lat: np.ndarray, lon: np.ndarray) -> None:
        self._lat, self._lon = np.broadcast_arrays(lat, wrap_longitude(lon))
        self.shape: tuple[int, int] = (self._lat.shape[0], self._lat.shape[1])
        self.size = self._lat.size

    @abstractmethod
    def locate(self, lat: ArrayLike, lon: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """The nearest cell, and whether the place is within the data: on a grid, at most half a cell past its edge."""

    @abstractmethod
    def window_around(self, cells: ArrayLike, reach_km: float) -> Window:
        """A window with every cell that a place within ``reach_km`` of these cells can fall in."""

    def centres(self, cells: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        row, col = np.divmod(np.asarray(cells), self.shape[1])
        return self._lat[row, col], self._lon[row, col]

    def labels(self, cells: np.ndarray) -> list[str]:
        """Names for people."""
        return [f"{lat:g}, {lon:g}" for lat, lon in zip(*self.centres(cells))]

    def cells_in(self, extent: Extent) -> np.ndarray:
        return np.flatnonzero(extent.contains(self._lat, self._lon))

    @property
    def extent(self) -> Extent:
        """The narrowest box around the centres."""
        lon = np.unique(self._lon[~np.isnan(self._lon)])
        widest = int(np.argmax(np.diff(lon, prepend=lon[-1] - 360.0).round(6)))
        return Extent(
            float(np.nanmin(self._lat)), float(np.nanmax(self._lat)), float(lon[widest]), float(lon[widest - 1])
        )

    @property
    def whole(self) -> Window:
        return Window(range(self.shape[0]), range(self.shape[1]), self.shape[1])

    def window_of(self, cells: ArrayLike) -> Window:
        return self._window_over(*np.divmod(np.asarray(cells), self.shape[1]))

    def _window_over(self, rows: np.ndarray, cols: np.ndarray) -> Window:
        """The smallest window with these rows and columns, across the seam where that is smaller."""
        cols, count = np.unique(cols), self.shape[1]
        first = int(np.argmax(np.diff(cols, prepend=cols[-1] - count))) if self.wraps else 0
        stop = cols[first - 1] + 1 + (count if first else 0)
        return Window(range(int(rows.min()), int(rows.max()) + 1), range(int(cols[first]), int(stop)), count)


class Stations(Places):
    """A table's series, as one row of cells. A series without a place has NaN for it."""

    #: A place belongs to its nearest station within the stations' usual spacing, or within this.
    _LEAST_CATCHMENT_KM = 50.0

    def __init__(self, names: Sequence[str], lat: np.ndarray, lon: np.ndarray) -> None:
        if wrong := np.flatnonzero((np.abs(lat) > 90) | (np.abs(lon) > 360)).tolist():
            at = wrong[0]
            raise ChdError(f"{names[at]} is at latitude {lat[at]:g}, longitude {lon[at]:g}; give places in degrees.")
        super().__init__(lat[None, :], lon[None, :])
        self.names, self.placed = list(names), np.flatnonzero(~np.isnan(lat + lon))

    def __str__(self) -> str:
        return f"{self.size:,} series" + (f", {self.placed.size:,} placed ({self.extent})" if self.placed.size else "")

    def labels(self, cells: np.ndarray) -> list[str]:
        return [self.names[cell] for cell in cells]

    def require_placed(self) -> None:
        if not self.placed.size:
            raise ChdError(
                "The table does not say where its series are; set SITES to a layer or table of their places."
            )

    def cells_in(self, extent: Extent) -> np.ndarray:
        self.require_placed()
        return super().cells_in(extent)

    @property
    def extent(self) -> Extent:
        self.require_placed()
        return super().extent

    def locate(self, lat: ArrayLike, lon: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        from scipy.spatial import cKDTree

        self.require_placed()
        tree = cKDTree(unit_vectors(*self.centres(self.placed)) * HALF_CIRCUMFERENCE_KM / np.pi)
        spacing_km = np.median(tree.query(tree.data, 2)[0][:, 1]) if self.placed.size > 1 else 0.0
        apart_km, nearest = tree.query(np.nan_to_num(unit_vectors(lat, lon)) * HALF_CIRCUMFERENCE_KM / np.pi)
        return self.placed[nearest], (apart_km <= max(spacing_km, self._LEAST_CATCHMENT_KM)) & np.isfinite(
            np.add(lat, lon)
        )

    def window_around(self, cells: ArrayLike, reach_km: float) -> Window:
        return self.whole
