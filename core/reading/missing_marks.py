"""Noticing numbers that stand for a missing value, though the input does not say so."""

from __future__ import annotations

import numpy as np

from ..progress import Progress


def warn_of_marks(name: str, values: np.ndarray, progress: Progress) -> bool:
    """Of numbers that usually stand for a missing value, though the input does not say so."""
    low = values[values < -99]
    marks = low[np.isin(low.astype(np.float32), np.array([-999, -9999, -999.9, -9999.9, -99999, -99.9, -99.99], "f4"))]
    # Among many other such values, it is a real one.
    if is_likely := 2 * marks.size > low.size:
        progress.warn(f"{name} holds {marks[0]:g}, which often marks a missing value; if so, set `VALID_MIN` above it.")
    return is_likely
