"""Synthetic wind speed: Jain's autocorrelated Weibull process (2022, section 4.2).

Normal scores with the wind's memory are drawn (``NormalProcess``), and each is turned into the speed at the same
quantile (``Weibull.from_normal``). Calms, cycles and the correlation between sites are our additions.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..correlation.sums import SixSums, add_pair_sums, factors_of, pearson, zero_pair_sums
from ..errors import ChdError, require_whole
from ..progress import Progress
from ..series.limits import require_within
from ..series.named_series import Series, replicate_names
from ..series.times import HOUR, Times
from .normal_process import NormalProcess
from .persistence import decay_per_hour
from .requirements import require_speeds
from .speed_cycle import SpeedCycle, fit_cycle
from .weibull import Weibull

#: Without a record, the output is hourly, and runs for 365 days from 1 January 2020.
_DEFAULT_START_SECONDS = 1_577_836_800
_DEFAULT_HOURS = 8760
#: A record that never exceeds this is a capacity factor, with some room for rounding.
_HIGHEST_CAPACITY_FACTOR = 1.001
#: A correlation between two sites over fewer steps says nothing.
_LEAST_COMMON_STEPS = 10


@dataclass(frozen=True)
class SimulationSettings:
    """Each field is the parameter of chd:simulate with the same name."""

    #: Replicates of each series.
    count: int = 10
    #: The Weibull shape and scale, and the decay per hour. Where given, they replace the fitted ones.
    shape: float | None = None
    scale: float | None = None
    decay: float | None = None
    #: The output's length and step; by default the record's.
    steps: int | None = None
    step_hours: float | None = None
    #: Whether to keep the monthly and daily cycle.
    cycles: bool = False
    #: Whether to keep the correlation between the sites.
    joint: bool = True
    seed: int = 1

    def __post_init__(self) -> None:
        require_whole("COUNT", self.count, 1)
        optional = {
            "SHAPE": self.shape,
            "SCALE": self.scale,
            "DECAY": self.decay,
            "STEPS": self.steps,
            "STEP_HOURS": self.step_hours,
        }
        for parameter, value in optional.items():
            if value is not None and not value > 0:
                raise ChdError(f"Set `{parameter}` to a number above zero, not {value}, or leave it unset.")


@dataclass(frozen=True)
class _Site:
    """The wind at one site. The distribution and the decay are those of the speed without its cycle."""

    name: str
    weibull: Weibull
    decay_per_hour: float
    cycle: SpeedCycle


@dataclass(frozen=True)
class _WindModel:
    """All that the speeds are drawn from."""

    sites: list[_Site]
    #: [site, site], of the normal scores.
    correlation: np.ndarray
    #: The output starts when these do, and by default has their step and their length.
    default_times: Times


def simulate(record: Series | None, settings: SimulationSettings, progress: Progress) -> Series:
    """Replicates of each series in the record; or without a record, of one series with the given parameters."""
    model = _given_model(settings) if record is None else _fitted_model(record, settings, progress)
    step_seconds = _output_step_seconds(model.default_times, settings)
    times = _output_times(model, step_seconds, settings)
    speeds = _draw_speeds(model, times, step_seconds, settings, progress)
    names = replicate_names([site.name for site in model.sites], int(settings.count))
    return Series(times, names, speeds.reshape(len(times), -1))


def _given_model(settings: SimulationSettings) -> _WindModel:
    """One site, from the settings alone."""
    if settings.shape is None or settings.scale is None or settings.decay is None:
        raise ChdError(
            "There is nothing to simulate from; set `INPUT` to a record, or give `SHAPE`, `SCALE` and `DECAY` together."
        )
    if settings.cycles:
        raise ChdError("Cycles can only be fitted to a record; set `INPUT` to one, or set `CYCLES=false`.")
    site = _Site(
        name="speed",
        weibull=Weibull(shape=settings.shape, scale=settings.scale),
        decay_per_hour=settings.decay,
        cycle=SpeedCycle.flat(),
    )
    year = Times(_DEFAULT_START_SECONDS + HOUR * np.arange(_DEFAULT_HOURS, dtype=np.int64))
    return _WindModel(sites=[site], correlation=np.eye(1), default_times=year)


def _fitted_model(record: Series, settings: SimulationSettings, progress: Progress) -> _WindModel:
    """A site for each series of the record."""
    require_speeds(record)
    if not (record.values > _HIGHEST_CAPACITY_FACTOR).any():
        progress.warn(
            "These values look like capacity factors, and simulated ones will exceed 1; simulate the speed instead."
        )
    sites = []
    scores_by_site = []
    for name, speeds in zip(record.names, record.values.T):
        site, scores = _fit_site(name, speeds.astype(float), record.times, settings, progress)
        sites.append(site)
        scores_by_site.append(scores)
    if settings.joint and len(sites) > 1:
        correlation = _pairwise_correlation(np.column_stack(scores_by_site))
    else:
        correlation = np.eye(len(sites))
    return _WindModel(sites=sites, correlation=correlation, default_times=record.times)


def _fit_site(
    name: str, speeds: np.ndarray, times: Times, settings: SimulationSettings, progress: Progress
) -> tuple[_Site, np.ndarray]:
    """The model of one site's speeds [step], and those speeds as normal scores [step]."""
    cycle = fit_cycle(name, speeds, times, progress) if settings.cycles else SpeedCycle.flat()
    without_cycle = speeds / cycle.factors_at(times)
    fitted = Weibull.fit(without_cycle)
    scores = fitted.to_normal(without_cycle)
    decay = settings.decay or decay_per_hour(scores, times)
    if np.isnan(fitted.shape) or np.isnan(decay):
        raise ChdError(f"{name} is constant, or has too few steps in a row to fit; set `VARIABLE` to other series.")
    weibull = Weibull(
        shape=settings.shape or fitted.shape,
        scale=settings.scale or fitted.scale,
        calm_share=fitted.calm_share,
    )
    progress.info(f"{name}: shape {weibull.shape:.3f}, scale {weibull.scale:.4g}, decay {decay:.4g} per hour.")
    return _Site(name=name, weibull=weibull, decay_per_hour=decay, cycle=cycle), scores


def _pairwise_correlation(scores: np.ndarray) -> np.ndarray:
    """Pearson's correlation [site, site] of scores [step, site], each pair over the steps that both have."""
    site_count = scores.shape[1]
    factors = factors_of(scores.astype(float), gaps=True)
    sums = zero_pair_sums((site_count, site_count), gaps=True)
    add_pair_sums(sums, factors, factors)
    correlation = pearson(SixSums(**sums), _LEAST_COMMON_STEPS)
    if np.isnan(correlation).any():
        raise ChdError(
            "Some of the series have too few steps in common for their correlation; set `JOINT=false` to simulate "
            "each alone."
        )
    return correlation


def _output_step_seconds(default_times: Times, settings: SimulationSettings) -> int:
    if settings.step_hours is None:
        return default_times.step_seconds
    return max(1, round(settings.step_hours * HOUR))


def _output_times(model: _WindModel, step_seconds: int, settings: SimulationSettings) -> Times:
    """Even steps: as many as were asked for, or else as many as fit in the default period."""
    default = model.default_times
    if settings.steps is None:
        period_seconds = np.ptp(default.seconds) + default.step_seconds
        steps = max(1, int(period_seconds // step_seconds))
    else:
        steps = int(settings.steps)
    require_within("The simulation", steps * len(model.sites) * int(settings.count), "values to make")
    return Times(default.seconds[0] + step_seconds * np.arange(steps, dtype=np.int64), default.calendar)


def _draw_speeds(
    model: _WindModel, times: Times, step_seconds: int, settings: SimulationSettings, progress: Progress
) -> np.ndarray:
    """[step, site, replicate]: s(t) = F^-1(Phi(y(t))) (Jain's equation 4.9), times the cycle's factor at t."""
    decays_per_hour = np.array([site.decay_per_hour for site in model.sites])
    process = NormalProcess(decays_per_hour, model.correlation, step_seconds)
    cycle_factors = [site.cycle.factors_at(times) for site in model.sites]
    rng = np.random.default_rng(int(settings.seed))
    count = int(settings.count)
    speeds = np.empty((len(times), len(model.sites), count), dtype=np.float32)
    for replicate in range(count):
        scores = process.draw(len(times), rng)
        for column, site in enumerate(model.sites):
            speeds[:, column, replicate] = site.weibull.from_normal(scores[:, column]) * cycle_factors[column]
        progress.update((replicate + 1) / count)
    return speeds
