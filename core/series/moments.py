"""The count, range, mean and variance of each column of a record that arrives in runs."""

from __future__ import annotations

import numpy as np


class Moments:
    """Statistics of each column over the n values x that it has. Each is an array of [column].

    The plain formulas are::

        mean     = sum(x) / n
        variance = sum((x - mean)^2) / n

    The mean is not known until the end, so the sums are taken about a shift s, one of the column's own values::

        mean     = s + sum(x - s) / n
        variance = sum((x - s)^2) / n - (sum(x - s) / n)^2

    With that shift a large mean costs no precision, and a constant column has a variance of exactly zero.
    """

    def __init__(self, columns: int) -> None:
        self.count = np.zeros(columns)
        #: The least and the greatest value; NaN for an empty column.
        self.low = np.full(columns, np.nan)
        self.high = np.full(columns, np.nan)
        self._shift = np.full(columns, np.nan)
        self._total = np.zeros(columns)
        self._squares = np.zeros(columns)

    def add(self, values: np.ndarray) -> None:
        """Take in a run of [step, column], with NaN for what is missing."""
        if not len(values):
            return
        self.low = np.fmin(self.low, np.fmin.reduce(values))
        self.high = np.fmax(self.high, np.fmax.reduce(values))
        # A column's shift is fixed by the first run in which it has a value.
        self._shift = np.where(np.isnan(self._shift), self.high, self._shift)

        offsets = values - self._shift.astype(values.dtype)
        is_missing = np.isnan(offsets)
        offsets[is_missing] = 0.0
        self.count += len(values) - is_missing.sum(axis=0)
        self._total += offsets.sum(axis=0, dtype=float)
        self._squares += np.einsum("tc,tc->c", offsets, offsets, dtype=float)

    @property
    def mean(self) -> np.ndarray:
        """NaN for an empty column."""
        return self._shift + self._per_value(self._total)

    @property
    def variance(self) -> np.ndarray:
        """Divided by n, not n - 1; zero for an empty column."""
        variance = self._per_value(self._squares) - self._per_value(self._total) ** 2
        # Rounding can take a tiny variance below zero.
        return np.maximum(variance, 0.0)

    def _per_value(self, sums: np.ndarray) -> np.ndarray:
        return sums / np.maximum(self.count, 1)
