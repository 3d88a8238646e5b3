"""A rectangle of a grid's cells."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike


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
