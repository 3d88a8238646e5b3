"""Where a source's series are: what grids and stations have in common."""

from __future__ import annotations

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from .extent import Extent
from .geodesy import wrap_longitude
from .window import Window

#: Gaps between longitudes that agree to this many decimals count as equal, so that rounding does not pick the widest.
_GAP_DECIMALS = 6


class Places(ABC):
    """Cells in rows and columns, with the latitude and longitude of each centre in degrees.

    Cells are numbered row by row: ``cell = row * shape[1] + col``. Stations are the cells of a single row.
    """

    #: The grid goes around the globe, so that its last column neighbours its first.
    wraps = False

    def __init__(self, lat: np.ndarray, lon: np.ndarray) -> None:
        """``lat`` and ``lon`` broadcast to [row, col]."""
        self._lat, self._lon = np.broadcast_arrays(lat, wrap_longitude(lon))
        row_count, col_count = self._lat.shape
        self.shape: tuple[int, int] = (row_count, col_count)
        self.size = self._lat.size

    @abstractmethod
    def locate(self, lat: ArrayLike, lon: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """For each place, the nearest cell, and whether the place lies within the data.

        A grid reaches half a cell past its outermost centres.
        """

    @abstractmethod
    def window_around(self, cells: ArrayLike, reach_km: float) -> Window:
        """A window that holds the nearest cell of every place within ``reach_km`` of these cells. It may hold more."""

    def centres(self, cells: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """The latitudes and longitudes of these cells, with longitudes from -180 to 180."""
        row, col = self.row_and_col(cells)
        return self._lat[row, col], self._lon[row, col]

    def row_and_col(self, cells: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        return np.divmod(np.asarray(cells), self.shape[1])

    def labels(self, cells: np.ndarray) -> list[str]:
        """How messages and tables name these cells: by default as "latitude, longitude"."""
        return [f"{lat:g}, {lon:g}" for lat, lon in zip(*self.centres(cells))]

    def cells_in(self, extent: Extent) -> np.ndarray:
        """The cells whose centres lie in the box, ascending."""
        return np.flatnonzero(extent.contains(self._lat, self._lon))

    @property
    def extent(self) -> Extent:
        """The narrowest box around the centres. It leaves out the widest gap between their longitudes."""
        meridians = np.unique(self._lon[~np.isnan(self._lon)])
        gap_before = np.diff(meridians, prepend=meridians[-1] - 360.0)
        after_widest_gap = int(np.argmax(gap_before.round(_GAP_DECIMALS)))
        return Extent(
            south=float(np.nanmin(self._lat)),
            north=float(np.nanmax(self._lat)),
            west=float(meridians[after_widest_gap]),
            east=float(meridians[after_widest_gap - 1]),
        )

    @property
    def whole(self) -> Window:
        """The window of all cells."""
        row_count, col_count = self.shape
        return Window(range(row_count), range(col_count), col_count)

    def window_of(self, cells: ArrayLike) -> Window:
        """The smallest window that holds these cells."""
        rows, cols = self.row_and_col(cells)
        return self.window_over(rows, cols)

    def window_over(self, rows: np.ndarray, cols: np.ndarray) -> Window:
        """The smallest window that holds these rows and these columns."""
        row_range = range(int(rows.min()), int(rows.max()) + 1)
        return Window(row_range, self._shortest_col_range(cols), self.shape[1])

    def _shortest_col_range(self, cols: np.ndarray) -> range:
        """On a grid that wraps, the range leaves out the widest gap between the columns, and so may cross the seam."""
        cols = np.unique(cols)
        col_count = self.shape[1]
        first = int(cols[0])
        last = int(cols[-1])
        if self.wraps:
            gap_before = np.diff(cols, prepend=last - col_count)
            after_widest_gap = int(np.argmax(gap_before))
            if after_widest_gap > 0:
                first = int(cols[after_widest_gap])
                last = int(cols[after_widest_gap - 1]) + col_count
        return range(first, last + 1)
