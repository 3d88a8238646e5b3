"""Where series are: places in rows and columns, and rectangular windows onto them."""

from __future__ import annotations

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from .extent import Extent
from .geodesy import wrap_longitude
from .window import Window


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
