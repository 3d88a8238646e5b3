"""A rectangle of a grid's cells."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike


@dataclass(frozen=True)
class Window:
    """The part of a grid that is read at once.

    A *cell* is a number in the whole grid: ``row * grid_cols + col``. A *position* is a number in the window,
    which also counts row by row. The columns of a slab are its window's positions.
    """

    rows: range
    #: On a grid that wraps around the globe, these may run past the last column, and so on into the first ones.
    cols: range
    #: How many columns the whole grid has.
    grid_cols: int

    @property
    def size(self) -> int:
        """The number of cells."""
        return len(self.rows) * len(self.cols)

    def col_numbers(self) -> np.ndarray:
        """The window's columns as the grid numbers them, starting again from 0 past the last."""
        return np.array(self.cols) % self.grid_cols

    def cells(self) -> np.ndarray:
        """The cell at each position."""
        row_starts = np.array(self.rows) * self.grid_cols
        return (row_starts[:, None] + self.col_numbers()).ravel()

    def position(self, cells: ArrayLike) -> np.ndarray:
        """The position of each cell, or -1 if it lies outside the window."""
        row, col = np.divmod(np.asarray(cells), self.grid_cols)
        # From here on, both count from the window's first cell.
        row = row - self.rows.start
        col = (col - self.cols.start) % self.grid_cols
        is_inside = (row >= 0) & (row < len(self.rows)) & (col < len(self.cols))
        return np.where(is_inside, row * len(self.cols) + col, -1)
