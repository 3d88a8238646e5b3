"""Centring each cell's series before it is summed, and noticing gaps on the way."""

from __future__ import annotations

import numpy as np

from .sums import GapsFound


class Centring:
    """Finds a shift for each cell, so that a pass can sum anomalies in place of values:

        anomaly = value - shift,    shift = the cell's mean over the first slab in which it has data

    A correlation is the same for any shift. But Σx² - (Σx)² / n subtracts two nearly equal numbers if the mean is
    large beside the spread, as for air pressure, and would lose most of its digits. The true mean is not known until
    the pass ends; an early mean is near enough.

    With ``gaps`` false, ``admit`` raises ``GapsFound`` as soon as that proves wrong. Steps that no cell has are no
    gaps, and nor is a cell that never has data: its shift stays NaN, which spoils only its own pairs.
    """

    def __init__(self, cells: int, gaps: bool) -> None:
        #: [cell], in the data's units; NaN until the cell has had data.
        self.shift = np.full(cells, np.nan)
        self._gaps = gaps
        self._has_seen_data = False

    def admit(self, values: np.ndarray) -> np.ndarray:
        """Learn shifts from a slab of [step, cell], and return the steps that are to be summed, which may be none."""
        if self._gaps:
            self._learn_unknown_shifts(values)
            return values

        values, is_empty = _complete_steps(values)
        if not len(values):
            return values
        if not self._has_seen_data:
            self.shift = values.mean(axis=0, dtype=float)
            self._has_seen_data = True
            return values
        was_empty = np.isnan(self.shift)
        if (is_empty != was_empty).any():
            raise GapsFound
        return values

    def _learn_unknown_shifts(self, values: np.ndarray) -> None:
        unknown = np.flatnonzero(np.isnan(self.shift))
        early = values[:, unknown]
        counts = (~np.isnan(early)).sum(axis=0)
        with np.errstate(invalid="ignore"):
            self.shift[unknown] = np.nansum(early, axis=0, dtype=float) / counts


def _complete_steps(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The slab without the steps that no cell has, and which cells are empty throughout it.

    Raises ``GapsFound`` if a cell has some of the remaining steps but not all.
    """
    # The minimum is NaN if any value is, and needs no mask the size of the slab.
    if not np.isnan(values.min()):
        return values, np.zeros(values.shape[1], dtype=bool)

    missing = np.isnan(values)
    step_has_data = ~missing.all(axis=1)
    if not step_has_data.all():
        values = values[step_has_data]
        missing = missing[step_has_data]
    is_empty = missing.all(axis=0)
    if (missing.any(axis=0) & ~is_empty).any():
        raise GapsFound
    return values, is_empty
