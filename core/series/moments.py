"""Counts, means and spreads of columns, gathered run by run."""

from __future__ import annotations

import numpy as np


class Moments:
    def __init__(self, columns: int) -> None:
        self.count = np.zeros(columns)
        self.low, self.high = np.full(columns, np.nan), np.full(columns, np.nan)
        self._shift, self._total, self._squares = np.full(columns, np.nan), np.zeros(columns), np.zeros(columns)

    def add(self, values: np.ndarray) -> None:
        """[step, column], with NaN for what is missing."""
        if not len(values):
            return
        self.low, self.high = np.fmin(self.low, np.fmin.reduce(values)), np.fmax(self.high, np.fmax.reduce(values))
        # Measured from one of its own values, a constant column has no spread at all.
        self._shift = np.where(np.isnan(self._shift), self.high, self._shift)
        offsets = values - self._shift.astype(values.dtype)
        missing = np.isnan(offsets)
        offsets[missing] = 0.0
        self.count += len(values) - missing.sum(axis=0)
        self._total += offsets.sum(axis=0, dtype=float)
        self._squares += np.einsum("tc,tc->c", offsets, offsets, dtype=float)

    @property
    def mean(self) -> np.ndarray:
        return self._shift + self._total / np.maximum(self.count, 1)

    @property
    def variance(self) -> np.ndarray:
        """0 for an empty column."""
        count = np.maximum(self.count, 1)
        return np.maximum(self._squares / count - (self._total / count) ** 2, 0.0)
