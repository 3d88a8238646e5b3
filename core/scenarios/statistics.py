"""Statistics that describe series of wind speed, and the wind rose."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import ChdError
from ..progress import Progress
from ..series.named_series import Series
from ..series.times import Times
from .persistence import autocorrelation, decay_per_hour
from .requirements import require_speeds
from .weibull import Weibull

#: Stations report directions in tens of degrees. Twelve sectors hold three of those each; sixteen would hold two or
#: three by turns, and the rose would be jagged.
_SECTORS = 12
#: The rose's classes of speed: the four quarters, with the strongest twentieth set apart.
_CLASS_PERCENTILES = (25, 50, 75, 95)


@dataclass(frozen=True)
class WindStatistics:
    """One series' row in the output of chd:windstats, whose fields have these names. What is unknown is NaN."""

    series: str
    #: How many steps have a value, how many have none, and how many of the values are exactly zero.
    steps: int
    missing: int
    calms: int
    #: Of the Weibull distribution, fitted without the calms. The scale is in the series' units.
    shape: float
    scale: float
    #: With the calms, in the series' units. The standard deviation divides by n - 1.
    mean: float
    std_dev: float
    #: mean((s - mean)^3) / mean((s - mean)^2)^1.5
    skewness: float
    #: The correlation of each speed with the next.
    autocorr: float
    #: Per hour; see ``decay_per_hour``.
    decay: float


def wind_statistics(series: Series, progress: Progress) -> list[WindStatistics]:
    """The statistics of each series. At least one of them must allow a Weibull fit."""
    require_speeds(series)
    rows = []
    for name, speeds in zip(series.names, series.values.T):
        progress.check()
        rows.append(_statistics_of(name, speeds, series.times))
    if all(np.isnan(row.shape) for row in rows):
        raise ChdError(
            "No series has ten varying speeds above zero; set `VARIABLE` to another series, or give a longer record."
        )
    return rows


def _statistics_of(name: str, speeds: np.ndarray, times: Times) -> WindStatistics:
    from scipy.stats import skew

    known = speeds[~np.isnan(speeds)].astype(float)
    weibull = Weibull.fit(speeds)
    return WindStatistics(
        series=name,
        steps=known.size,
        missing=speeds.size - known.size,
        calms=int((known == 0).sum()),
        shape=weibull.shape,
        scale=weibull.scale,
        mean=float(known.mean()) if known.size > 1 else np.nan,
        std_dev=float(known.std(ddof=1)) if known.size > 1 else np.nan,
        skewness=float(skew(known)) if np.isfinite(weibull.shape) else np.nan,
        autocorr=autocorrelation(speeds, times, lag=1),
        decay=decay_per_hour(weibull.to_normal(speeds), times),
    )


def mean_weibull(rows: Sequence[WindStatistics]) -> Weibull:
    """The mean shape and the mean scale of the series that have a fit."""
    shape, scale = np.nanmean([(row.shape, row.scale) for row in rows], axis=0).tolist()
    return Weibull(shape=shape, scale=scale)


@dataclass(frozen=True)
class WindRose:
    """How often the wind comes from each direction, by class of speed."""

    #: [class of speed, sector]; they add up to 1. The first sector is centred on north, and they run clockwise.
    shares: np.ndarray
    #: The speeds at which the second and each later class begin.
    limits: np.ndarray


def wind_rose(speeds: np.ndarray, directions_deg: np.ndarray) -> WindRose:
    """The rose of speeds [step] and directions [step]. Calms and steps without a valid direction are left out."""
    percentiles = np.percentile(speeds[speeds > 0], _CLASS_PERCENTILES)
    limits = np.unique([float(f"{speed:.2g}") for speed in percentiles])  # two digits suit a legend

    is_used = (speeds > 0) & (directions_deg >= 0) & (directions_deg <= 360)
    speed_classes = np.digitize(speeds[is_used], limits)
    nearest_sectors = np.floor(directions_deg[is_used] / 360 * _SECTORS + 0.5).astype(int) % _SECTORS

    counts = np.zeros((limits.size + 1, _SECTORS))
    np.add.at(counts, (speed_classes, nearest_sectors), 1)
    return WindRose(shares=counts / max(is_used.sum(), 1), limits=limits)
