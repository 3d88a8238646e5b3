"""Noticing numbers that stand for a missing value, though the input does not say so."""

from __future__ import annotations

import numpy as np

from ..progress import Progress

#: In float32, so that a mark matches whichever precision the input stored it in.
_USUAL_MARKS = np.array([-99.9, -99.99, -999, -999.9, -9999, -9999.9, -99999], dtype=np.float32)
#: Every mark lies below this, and hardly any weather does.
_SUSPECT_BELOW = -99


def warn_of_marks(name: str, values: np.ndarray, progress: Progress) -> bool:
    """Warn if most of the very low values are usual marks such as -999, and return whether it warned.

    Among many other low values, as in a power balance, -999 is a real one.
    """
    suspects = values[values < _SUSPECT_BELOW]
    marks = suspects[np.isin(suspects.astype(np.float32), _USUAL_MARKS)]
    if marks.size <= suspects.size / 2:
        return False
    progress.warn(f"{name} holds {marks[0]:g}, which often marks a missing value; if so, set `VALID_MIN` above it.")
    return True
