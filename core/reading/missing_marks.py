"""Noticing numbers that stand for a missing value, though the input does not say so."""

from __future__ import annotations

import numpy as np

from ..progress import Progress

#: In float32, so that a mark matches whichever precision the input stored it in.
_USUAL_MARKS = np.array([-99.9, -99.99, -999, -999.9, -9999, -9999.9, -99999], dtype=np.float32)
#: Every mark lies below this, and hardly any weather does.
_SUSPECT_BELOW = -99
#: Rows of nines, and the fill values of GRIB, CMIP and netCDF where a file has lost the attribute that declares them.
_HIGH_MARKS = np.array(
    [999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999, 1e20, 9.999e20, 9.96921e36], dtype=np.float32
)
#: Buoys and stations also mark wind so. In other things, such as percentages, these are ordinary values.
_HIGH_MARKS_OF_WIND = np.append(_HIGH_MARKS, np.array([99, 99.9, 99.99], dtype=np.float32))
#: A high mark stands at least this many times above every real value. A pressure of 999.9 hPa does not.
_LEAST_MARK_FACTOR = 2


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


def is_low_mark(value: float) -> bool:
    """Whether this is one of the marks that ``warn_of_marks`` looks for."""
    return bool(np.isin(_in_single_precision(value), _USUAL_MARKS))


def high_mark_among(values: np.ndarray, highest: float, is_wind: bool) -> float | None:
    """A usual mark such as 999.9, if one is the highest of the values and stands far above all the real ones."""
    marks = _HIGH_MARKS_OF_WIND if is_wind else _HIGH_MARKS
    if not np.isin(_in_single_precision(highest), marks):
        return None
    is_mark = np.isin(_in_single_precision(values), marks)
    real = values[~is_mark & ~np.isnan(values)]
    if not real.size or highest < _LEAST_MARK_FACTOR * real.max():
        return None
    # The lowest of several marks is the one that the valid range must exclude.
    return float(values[is_mark & (values >= _LEAST_MARK_FACTOR * real.max())].min())


def _in_single_precision(values: np.ndarray | float) -> np.ndarray:
    """What is too large for it becomes infinite, which is no mark."""
    with np.errstate(over="ignore"):
        return np.asarray(values).astype(np.float32)
