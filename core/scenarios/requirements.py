"""Checks that series are fit for a method. Series that are not are refused; nothing is ever filled in."""

from __future__ import annotations

import numpy as np

from ..errors import ChdError
from ..series.named_series import Series
from ..series.times import duration_text

_REMEDY_FOR_GAPS = "use `START` and `END` to choose an unbroken period, or `AGGREGATE` to take longer steps"


def require_unbroken(series: Series, purpose: str) -> None:
    """Refuse uneven steps and missing values. ``purpose`` starts the message, as "A bootstrap"."""
    times = series.times
    breaks = times.breaks()
    if breaks.size:
        raise ChdError(
            f"{purpose} needs even steps, but {breaks.size:,} differ from {duration_text(times.step_seconds)}, the "
            f"first after {times.text(breaks[0] - 1)}; {_REMEDY_FOR_GAPS}."
        )
    is_missing = np.isnan(series.values)
    if is_missing.any():
        raise ChdError(
            f"{purpose} needs every value, but {is_missing.sum():,} are missing, the first "
            f"{_first_place(series, is_missing)}; set `VARIABLE` to other series, or {_REMEDY_FOR_GAPS}."
        )


def require_speeds(series: Series) -> None:
    """Refuse negative values, which cannot be wind speeds."""
    is_negative = series.values < 0
    if is_negative.any():
        raise ChdError(
            f"{is_negative.sum():,} speeds are negative, the first {_first_place(series, is_negative)}; set "
            "`VARIABLE` to a wind speed, or set `VALID_MIN=0` to treat them as missing."
        )


def only_column(series: Series, role: str, parameter: str) -> np.ndarray:
    """The values [step] of a table that must hold exactly one series, as float64.

    ``role`` says what the series stands for, as "wind". ``parameter`` is the option that chooses it, without backticks.
    """
    if len(series.names) != 1:
        raise ChdError(
            f"The {role} must be one series, but there are {len(series.names)}; set `{parameter}` to one of them, "
            f"such as {series.names[0]}."
        )
    return series.values[:, 0].astype(float)


def _first_place(series: Series, is_faulty: np.ndarray) -> str:
    """The series and the time of the earliest fault in a mask [step, series], as words for a message."""
    steps, columns = np.nonzero(is_faulty)
    return f"in {series.names[columns[0]]} at {series.times.text(steps[0])}"
