"""What a method needs of its series. Nothing is ever filled in."""

from __future__ import annotations

import numpy as np

from ..errors import ChdError
from ..series.named_series import Series
from ..series.times import duration_text


def require_unbroken(series: Series, purpose: str) -> None:
    times, remedy = series.times, "choose an unbroken period with `START` and `END`, or use `AGGREGATE`"
    if (breaks := times.breaks()).size:
        raise ChdError(
            f"{purpose} needs even steps, but {breaks.size:,} differ from {duration_text(times.step_seconds)}, the "
            f"first after {times.text(breaks[0] - 1)}; {remedy}."
        )
    steps, columns = np.nonzero(np.isnan(series.values))
    if steps.size:
        raise ChdError(
            f"{purpose} needs every value, but {steps.size:,} are missing, the first in {series.names[columns[0]]} at "
            f"{times.text(steps[0])}; name other series in `VARIABLE`, or {remedy}."
        )


def require_one(series: Series, parameter: str) -> np.ndarray:
    if len(series.names) != 1:
        raise ChdError(
            f"{parameter} must be one series, but there are {len(series.names)}; name one, as {series.names[0]}."
        )
    return series.values[:, 0].astype(float)


def require_speeds(series: Series) -> None:
    steps, columns = np.nonzero(series.values < 0)
    if steps.size:
        raise ChdError(
            f"{steps.size:,} speeds are negative, the first in {series.names[columns[0]]} at "
            f"{series.times.text(steps[0])}; name a speed in `VARIABLE`, or set `VALID_MIN` to 0."
        )
