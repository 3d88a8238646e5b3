"""Jain's autocorrelated Weibull process (2022, section 4.2), also with cycles and for several sites together."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..errors import ChdError, require_whole
from ..product import product
from ..progress import Progress
from ..series.limits import require_within
from ..series.named_series import Series, replicate_names
from ..series.times import HOUR, Times
from .requirements import require_speeds
from .statistics import mean_by, monthly_and_hourly
from .weibull import Weibull, decay_per_hour

_DEFAULT_START = 1_577_836_800  # 2020-01-01


@dataclass(frozen=True)
class Simulating:
    """Each field is the Processing parameter of the same name. Given parameters replace fitted ones."""

    count: int = 10
    shape: float | None = None
    scale: float | None = None
    decay: float | None = None
    steps: int | None = None
    step_hours: float | None = None
    cycles: bool = False
    joint: bool = True
    seed: int = 1

    def __post_init__(self) -> None:
        require_whole("COUNT", self.count, 1)
        for name in ("shape", "scale", "decay", "steps", "step_hours"):
            if getattr(self, name) is not None and not getattr(self, name) > 0:
                raise ChdError(f"{name.upper()} is {getattr(self, name)}; give a number above zero, or clear it.")


@dataclass(frozen=True)
class _Site:
    weibull: Weibull
    decay: float
    #: Factors on the speed, by month and by hour.
    monthly: np.ndarray
    hourly: np.ndarray

    def cycle(self, times: Times) -> np.ndarray:
        return self.monthly[times.dates()[1] - 1] * self.hourly[times.hours]


def _fit(
    name: str, speeds: np.ndarray, times: Times, settings: Simulating, progress: Progress
) -> tuple[_Site, np.ndarray]:
    """The site's model, and its record as normal scores."""
    monthly, hourly = np.ones(12), np.ones(24)
    if settings.cycles and np.nansum(speeds) > 0:
        times.require_known("CYCLES")
        monthly = monthly_and_hourly(speeds, times)[0] / np.nanmean(speeds)
        if not (monthly > 0).all():
            progress.warn(f"{name} has no wind in {(~(monthly > 0)).sum()} of the months; they get the record's mean.")
        monthly = np.where(monthly > 0, monthly, 1.0)
        hourly = mean_by(times.hours, speeds / monthly[times.dates()[1] - 1], 24) / np.nanmean(speeds)
        seen = np.flatnonzero(hourly > 0)
        hourly = np.interp(np.arange(24), seen, hourly[seen], period=24)
    plain = speeds / _Site(Weibull(1, 1), 0.0, monthly, hourly).cycle(times)
    fitted = Weibull.fit(plain)
    scores = fitted.to_normal(plain)
    decay = settings.decay or decay_per_hour(scores, times)
    if np.isnan(fitted.shape + decay):
        raise ChdError(f"{name} is constant, or has too few steps in a row to fit; leave it out with `VARIABLE`.")
    weibull = Weibull(settings.shape or fitted.shape, settings.scale or fitted.scale, fitted.calm_share)
    progress.info(f"{name}: shape {weibull.shape:.3f}, scale {weibull.scale:.4g}, decay {decay:.4g} per hour.")
    return _Site(weibull, decay, monthly, hourly), scores


def _mixer(correlation: np.ndarray) -> np.ndarray:
    """Turns independent normal rows into ones with this correlation, or the nearest that can exist."""
    sizes, directions = np.linalg.eigh(np.clip(correlation, -1.0, 1.0))
    root = directions * np.sqrt(np.maximum(sizes, 0.0))
    return (root / np.linalg.norm(root, axis=1, keepdims=True)).T


def _correlation(scores: np.ndarray) -> np.ndarray:
    import pandas as pd

    correlation = pd.DataFrame(scores).corr(min_periods=10).to_numpy()
    if np.isnan(correlation).any():
        raise ChdError("Some of the series have too few steps in common for their correlation; switch `JOINT` off.")
    return correlation


def simulate(record: Series | None, settings: Simulating, progress: Progress) -> Series:
    from scipy.signal import lfilter

    if record is None:
        if not (settings.shape and settings.scale and settings.decay) or settings.cycles:
            raise ChdError(
                "Give `INPUT` to fit; or `SHAPE`, `SCALE` and `DECAY`, without `CYCLES`, to simulate from those."
            )
        names, like = ["speed"], Times(_DEFAULT_START + HOUR * np.arange(8760, dtype=np.int64))
        sites, correlation = (
            [_Site(Weibull(settings.shape, settings.scale), settings.decay, np.ones(12), np.ones(24))],
            np.eye(1),
        )
    else:
        require_speeds(record)
        if not (record.values > 1.001).any():
            progress.warn(
                "These look like capacity factors, which a Weibull process will exceed; simulate the speed instead."
            )
        names, like = record.names, record.times
        fits = [
            _fit(name, speeds.astype(float), like, settings, progress) for name, speeds in zip(names, record.values.T)
        ]
        sites = [site for site, _ in fits]
        is_joint = settings.joint and len(sites) > 1
        correlation = _correlation(np.column_stack([scores for _, scores in fits])) if is_joint else np.eye(len(sites))

    step = max(1, round(settings.step_hours * HOUR)) if settings.step_hours else like.step_seconds
    steps, count = int(settings.steps or (np.ptp(like.seconds) + like.step_seconds) // step or 1), int(settings.count)
    require_within("The simulation", steps * len(sites) * count, "values to make")
    times = Times(like.seconds[0] + step * np.arange(steps, dtype=np.int64), like.calendar)
    alpha = np.exp(-np.array([site.decay for site in sites]) * step / HOUR)  # equation 4.5
    beta = np.sqrt(np.maximum(1 - alpha**2, 1e-300))  # 4.6
    # Sites with different memories need their shocks more correlated than their speeds are.
    first, shocks = (
        _mixer(correlation),
        _mixer(correlation * (1 - np.outer(alpha, alpha)) / np.outer(beta, beta) if beta.min() > 1e-8 else correlation),
    )

    rng, cycles = np.random.default_rng(int(settings.seed)), [site.cycle(times) for site in sites]
    values = np.empty((steps, len(sites), count), dtype=np.float32)
    for replicate in range(count):
        noise = rng.standard_normal((steps, len(sites)))
        pushes = np.vstack([noise[0] @ first, product(noise[1:], shocks) * beta])
        for number, site in enumerate(sites):
            scores = lfilter([1.0], [1.0, -alpha[number]], pushes[:, number])  # 4.4
            values[:, number, replicate] = site.weibull.from_normal(scores) * cycles[number]
        progress.update((replicate + 1) / count)
    return Series(times, replicate_names(names, count), values.reshape(steps, -1))
