"""Describing wind series."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import ChdError
from ..progress import Progress
from ..series.named_series import Series
from ..series.times import Times
from .requirements import require_speeds
from .weibull import Weibull, autocorrelation, decay_per_hour


@dataclass(frozen=True)
class WindStatistics:
    series: str
    steps: int
    missing: int
    calms: int
    shape: float
    scale: float
    mean: float
    std_dev: float
    skewness: float
    #: At one step.
    autocorr: float
    #: Per hour.
    decay: float


def wind_statistics(series: Series, progress: Progress) -> list[WindStatistics]:
    require_speeds(series)
    rows = []
    for name, speeds in zip(series.names, series.values.T):
        progress.check()
        known, weibull = speeds[~np.isnan(speeds)].astype(float), Weibull.fit(speeds)
        mean, spread = (float(known.mean()), float(known.std(ddof=1))) if known.size > 1 else (np.nan, np.nan)
        skewness = float(((known - mean) ** 3).mean() / known.std() ** 3) if np.isfinite(weibull.shape) else np.nan
        memory = autocorrelation(speeds, series.times, 1), decay_per_hour(weibull.to_normal(speeds), series.times)
        counts = known.size, speeds.size - known.size, int((known == 0).sum())
        rows.append(WindStatistics(name, *counts, weibull.shape, weibull.scale, mean, spread, skewness, *memory))
    if all(np.isnan(row.shape) for row in rows):
        raise ChdError(
            "No series has ten varying speeds above zero; name another in `VARIABLE`, or give a longer record."
        )
    return rows


def mean_fit(rows: Sequence[WindStatistics]) -> tuple[float, float]:
    shape, scale = np.nanmean([(row.shape, row.scale) for row in rows], axis=0).tolist()
    return shape, scale


def mean_by(groups: np.ndarray, values: np.ndarray, count: int) -> np.ndarray:
    """NaN for a group without values."""
    known = ~np.isnan(values)
    with np.errstate(invalid="ignore"):
        return np.bincount(groups[known], values[known], count) / np.bincount(groups[known], minlength=count)


def monthly_and_hourly(values: np.ndarray, times: Times) -> tuple[np.ndarray, np.ndarray]:
    return mean_by(times.dates()[1] - 1, values, 12), mean_by(times.hours, values, 24)


def wind_rose(speeds: np.ndarray, directions: np.ndarray, sectors: int = 12) -> tuple[np.ndarray, np.ndarray]:
    """[class of speed, sector from north]: shares of the steps with wind and a direction; and the classes' limits.

    Twelve sectors each hold three of the tens of degrees that stations report; sixteen would alternate.
    """
    used = (speeds > 0) & (directions >= 0) & (directions <= 360)
    limits = np.unique([float(f"{limit:.2g}") for limit in np.percentile(speeds[speeds > 0], [25, 50, 75, 95])])
    sector = np.floor(directions[used] / 360 * sectors + 0.5).astype(int) % sectors
    counts = np.bincount(np.digitize(speeds[used], limits) * sectors + sector, minlength=(limits.size + 1) * sectors)
    return counts.reshape(-1, sectors) / max(used.sum(), 1), limits
