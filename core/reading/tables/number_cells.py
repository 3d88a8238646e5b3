"""A column that already holds numbers, as those of a DataFrame do."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np


class NumberCells(Sequence[str]):
    """Numbers that also read as the cells of a CSV column, so that one set of rules serves both.

    Text is made only for the cells that a rule looks at. The values of a series never pass through text, which
    keeps them exact and quick.
    """

    def __init__(self, numbers: np.ndarray, is_missing: np.ndarray) -> None:
        #: In their own type, so that the station 260 is not called 260.0.
        self._numbers = numbers
        self._is_missing = is_missing

    def __len__(self) -> int:
        return self._numbers.size

    def __getitem__(self, rows: Any) -> Any:
        """The text of one row, or the cells of a slice or an array of rows."""
        if isinstance(rows, (slice, np.ndarray)):
            return NumberCells(self._numbers[rows], self._is_missing[rows])
        return "" if self._is_missing[rows] else str(self._numbers[rows])

    def __iter__(self) -> Iterator[str]:
        # Columns that are read whole as text hold ids or coordinates, which have few distinct values.
        distinct, which = np.unique(self._numbers, return_inverse=True)
        texts = np.array([str(number) for number in distinct], dtype=object)[which]
        texts[self._is_missing] = ""
        return iter(texts)

    def as_floats(self) -> np.ndarray:
        """A new float64 array, with NaN for what is missing."""
        floats = self._numbers.astype(float)
        floats[self._is_missing] = np.nan
        return floats
