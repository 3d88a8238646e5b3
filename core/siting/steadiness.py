"""Measures of how steady one series of output is."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..series.times import HOUR, Times


@dataclass(frozen=True)
class Steadiness:
    mean: float
    cv: float
    #: The total time with low output.
    low_hours: float
    #: The longest unbroken time with low output.
    lull_hours: float


def coefficient_of_variation(output: np.ndarray) -> float:
    """CV = standard deviation / mean, over the steps with a value. NaN unless the mean is positive."""
    known = output[~np.isnan(output)]
    if not known.size or known.mean() <= 0:
        return np.nan
    return float(known.std() / known.mean())


def steadiness(output: np.ndarray, times: Times, low_output: float) -> Steadiness:
    """For one value at each of the times. Output is low while it is under ``low_output``."""
    known = output[~np.isnan(output)]
    is_low = output < low_output
    step_hours = times.step_seconds / HOUR
    return Steadiness(
        mean=float(known.mean()) if known.size else np.nan,
        cv=coefficient_of_variation(output),
        low_hours=float(is_low.sum() * step_hours),
        lull_hours=float(_longest_lull_steps(is_low, times) * step_hours),
    )


def _longest_lull_steps(is_low: np.ndarray, times: Times) -> int:
    """A missing value ends a lull, and so does a gap in the times."""
    starts_anew = ~is_low
    starts_anew[times.breaks()] = True
    # The count of fresh starts so far is the same throughout a lull, and differs between lulls.
    lull_numbers = np.cumsum(starts_anew)[is_low]
    return int(np.bincount(lull_numbers).max(initial=0))
