"""How bootstrap replicates compare with their record (Wang and Kimbrough, section 3)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from ..errors import ChdError
from ..series.times import DAY, HOUR, Times
from .bootstrap import Replicates

_YEAR_SECONDS = 365 * DAY


def describe(values: np.ndarray, times: Times) -> dict[str, np.ndarray]:
    """The statistics of the paper's tables, by title, each as [replicate] for values [step, replicate].

    The autocorrelation is at a lag of one day, or as near to that as the record allows.
    """
    least, first_quartile, median, third_quartile, most = np.percentile(values, [0, 25, 50, 75, 100], axis=0)
    mean = values.mean(axis=0, dtype=float)
    std_dev = values.std(axis=0, ddof=1, dtype=float)
    steps_in_day = max(1, DAY // times.step_seconds)
    lag = min(steps_in_day, len(values) - 2)  # a correlation needs two pairs
    with np.errstate(invalid="ignore", divide="ignore"):
        return {
            "Minimum": least,
            "First quartile": first_quartile,
            "Median": median,
            "Third quartile": third_quartile,
            "Maximum": most,
            "Mean": mean,
            "Standard deviation": std_dev,
            "Coefficient of variation": std_dev / mean,
            f"Autocorrelation at {lag} steps": _autocorrelations(values, lag),
        }


def _autocorrelations(values: np.ndarray, lag: int) -> np.ndarray:
    """Pearson's correlation of x[t] with x[t + lag], for each column of values [step, replicate].

    With u and v those two less their means: sum(u v) / sqrt(sum(u^2) sum(v^2)).
    """
    earlier = values[:-lag] - values[:-lag].mean(axis=0)
    later = values[lag:] - values[lag:].mean(axis=0)
    return (earlier * later).sum(axis=0) / np.sqrt((earlier**2).sum(axis=0) * (later**2).sum(axis=0))


@dataclass(frozen=True)
class Departures:
    """How the replicates of one series fall short of it or exceed it. Each array is [replicate]."""

    #: How many periods a year are under the threshold, and how many over it.
    under_per_year: np.ndarray
    over_per_year: np.ndarray
    #: What those periods lack, and what they add, over the whole record; in the series' units × steps.
    underage: np.ndarray
    overage: np.ndarray
    #: The replicate's mean over the original's.
    mean_ratio: np.ndarray


def departures(
    original: np.ndarray, replicates: np.ndarray, times: Times, period_hours: float, threshold_percent: float
) -> Departures:
    """Compare replicates [step, replicate] with their original [step], period by period.

    With X the original's total in a period, B the replicate's, and the threshold e = |X| × percent / 100:

        underage = sum of X - B, over the periods where X - B > e       (Wang and Kimbrough's equation 1)
        overage  = sum of B - X, over the periods where B - X > e       (equation 2)

    The paper also counts a period that is exactly at e. We do not, or every period with X = B = 0 would count.
    """
    period_steps = max(1, round(period_hours * HOUR / times.step_seconds))
    if period_steps > len(original):
        raise ChdError(
            f"A period of {period_hours:g} hours is longer than the record; set `PERIOD_HOURS` to a lower number."
        )
    original_totals = _period_totals(original[:, None], period_steps)
    excess = _period_totals(replicates, period_steps) - original_totals
    threshold = np.abs(original_totals) * threshold_percent / 100
    is_under = excess < -threshold
    is_over = excess > threshold
    records_per_year = _YEAR_SECONDS / (len(original_totals) * period_steps * times.step_seconds)
    with np.errstate(invalid="ignore", divide="ignore"):
        mean_ratio = replicates.mean(axis=0, dtype=float) / original.mean(dtype=float)
    return Departures(
        under_per_year=is_under.sum(axis=0) * records_per_year,
        over_per_year=is_over.sum(axis=0) * records_per_year,
        underage=np.where(is_under, -excess, 0.0).sum(axis=0),
        overage=np.where(is_over, excess, 0.0).sum(axis=0),
        mean_ratio=mean_ratio,
    )


def _period_totals(values: np.ndarray, period_steps: int) -> np.ndarray:
    """Sums [period, column] of values [step, column]. A short last period is filled up from the record's start."""
    starts = np.arange(0, len(values), period_steps)
    totals = np.add.reduceat(values, starts, axis=0, dtype=float)
    steps_lacking = starts.size * period_steps - len(values)
    totals[-1] += values[:steps_lacking].sum(axis=0)
    return totals


def departures_by_series(replicates: Replicates, period_hours: float, threshold_percent: float) -> list[Departures]:
    """The ``departures`` of each series, in the record's order."""
    record = replicates.original
    return [
        departures(
            record.values[:, column], replicates.values[:, column], record.times, period_hours, threshold_percent
        )
        for column in range(len(record.names))
    ]


@dataclass(frozen=True)
class MeanDepartures:
    """The fields of ``Departures`` with these names, averaged over all series and replicates."""

    mean_ratio: float
    under_per_year: float
    over_per_year: float


def mean_departures(by_series: Sequence[Departures]) -> MeanDepartures:
    return MeanDepartures(
        mean_ratio=fmean(series.mean_ratio.mean() for series in by_series),
        under_per_year=fmean(series.under_per_year.mean() for series in by_series),
        over_per_year=fmean(series.over_per_year.mean() for series in by_series),
    )
