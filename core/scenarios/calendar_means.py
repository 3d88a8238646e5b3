"""The mean of a series in each month of the year, and in each hour of the day."""

from __future__ import annotations

import numpy as np

from ..series.times import Times

MONTHS_IN_YEAR = 12
HOURS_IN_DAY = 24


def month_indices(times: Times) -> np.ndarray:
    """The month of each step, from 0 for January to 11 for December."""
    _, months, _ = times.dates()
    return months - 1


def mean_by_month(values: np.ndarray, times: Times) -> np.ndarray:
    """Twelve means of values [step], from January. A month without values gets NaN."""
    return _mean_by_group(values, month_indices(times), MONTHS_IN_YEAR)


def mean_by_hour(values: np.ndarray, times: Times) -> np.ndarray:
    """Twenty-four means of values [step], from 00:00 UTC. An hour without values gets NaN."""
    return _mean_by_group(values, times.hours, HOURS_IN_DAY)


def _mean_by_group(values: np.ndarray, groups: np.ndarray, group_count: int) -> np.ndarray:
    is_known = ~np.isnan(values)
    sums = np.bincount(groups[is_known], weights=values[is_known], minlength=group_count)
    counts = np.bincount(groups[is_known], minlength=group_count)
    with np.errstate(invalid="ignore"):
        return sums / counts
