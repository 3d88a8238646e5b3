"""Where series are: places in rows and columns, and rectangular windows onto them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..geodesy import wrap_longitude
from .extent import Extent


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


class Places:
    """Cells numbered row by row, with the latitude and longitude of each centre."""

    #: The last column neighbours the first.
    wraps = False

    def __init__(self, lat: np.ndarray, lon: np.ndarray) -> None:
        self._lat, self._lon = np.broadcast_arrays(lat, wrap_longitude(lon))
        self.shape: tuple[int, int] = (self._lat.shape[0], self._lat.shape[1])
        self.size = self._lat.size

    def centres(self, cells: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        row, col = np.divmod(np.asarray(cells), self.shape[1])
        return self._lat[row, col], self._lon[row, col]

    def cells_in(self, extent: Extent) -> np.ndarray:
        return np.flatnonzero(extent.contains(self._lat, self._lon))

    @property
    def extent(self) -> Extent:
        """The narrowest box around the centres."""
        lon = np.unique(self._lon)
        widest = int(np.argmax(np.diff(lon, prepend=lon[-1] - 360.0).round(6)))
        return Extent(float(self._lat.min()), float(self._lat.max()), float(lon[widest]), float(lon[widest - 1]))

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
