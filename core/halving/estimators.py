"""The methods that estimate a CHD from one origin's correlation field, and the settings that choose among them."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial
from typing import Callable

import numpy as np

from ..correlation.fields import CorrelationField
from ..correlation.level import require_level
from ..errors import require_choice, require_whole
from ..progress import Progress
from ..sampling.fit import fit_halving
from ..sampling.loop import FARTHEST_KM, NEAREST_KM, Runs, Sampler, run_sampler
from ..sampling.probe import GridProbe
from ..sampling.samplers import SAMPLERS
from ..sampling.stopping import STOPPING_RULES
from ..space.geodesy import distance_km
from .exact import JACKKNIFE_BLOCKS, exact_estimate
from .results import Estimate
from .ring_search import ring_search

DEFAULT_SEED = 1
#: Most wind CHDs and their big circles lie within this; the rest cost another pass over the data.
_NEARBY_KM = 1000.0
#: An origin's place enters its seed in steps of 0.0001 degrees (11 m), which hides how a file rounds its coordinates.
_SEED_STEPS_PER_DEGREE = 1e4


@dataclass(frozen=True)
class Settings:
    """How to estimate the CHD. Each field is the Processing parameter of the same name."""

    #: A key of ``METHODS``.
    method: str = "uncertainty"
    #: A key of ``STOPPING_RULES``, for the thesis's samplers.
    stop: str = "triple17"
    #: How many runs to average, for the methods that draw at random.
    runs: int = 1
    #: The correlation whose distance is sought.
    level: float = 0.5
    seed: int = DEFAULT_SEED

    def __post_init__(self) -> None:
        require_choice("METHOD", self.method, METHODS)
        require_choice("STOP", self.stop, STOPPING_RULES)
        require_whole("RUNS", self.runs, 1)
        require_whole("SEED", self.seed, 0)
        require_level(self.level)

    @property
    def record(self) -> dict[str, str]:
        """The settings for an output's metadata, with the stopping rule and the runs only if the method uses them."""
        method = METHODS[self.method]
        record = {"method": self.method}
        if method.uses_stop_rule:
            record["stop"] = self.stop
        if method.uses_runs:
            record["runs"] = str(self.runs)
        record["level"] = f"{self.level:g}"
        record["seed"] = str(self.seed)
        return record

    @property
    def halvings(self) -> float:
        """-log2(level): the curve 2^(-d/D) reaches the level at this multiple of D. It is 1 for a level of 0.5."""
        return -math.log2(self.level)


@dataclass(frozen=True)
class Method:
    """One way to estimate the CHD, and what the rest of the code needs to know about it."""

    estimate: Callable[[CorrelationField, Settings, Progress], Estimate]
    #: It ends by ``Settings.stop``.
    uses_stop_rule: bool = False
    #: It draws at random, and averages ``Settings.runs`` runs.
    uses_runs: bool = False
    #: Its answer is read off a fitted curve 2^(-d/D).
    fits_curve: bool = False
    #: Its answer is the CHD by definition, so no other method would do better.
    is_exact: bool = False
    #: How far around each origin the first pass over the data reads.
    first_reach_km: float = FARTHEST_KM
    #: For how many blocks of time the field must keep its sums apart.
    time_blocks: int = 1


def _by_sampler(sampler: Sampler, field: CorrelationField, settings: Settings, progress: Progress) -> Estimate:
    """The mean over some runs of one of the thesis's samplers."""
    rng = _random_generator(field, settings.seed)
    run_count = int(settings.runs)
    probe = GridProbe(field, run_count, rng)
    runs = run_sampler(probe, sampler, STOPPING_RULES[settings.stop], run_count, rng, progress)
    return _mean_of_runs(runs, consulted=probe.sampled_cells(run=0), scale=settings.halvings)


def _by_ring_search(field: CorrelationField, settings: Settings, progress: Progress) -> Estimate:
    """The mean over some ring searches. They aim at the level itself, so their answers need no scaling."""
    rng = _random_generator(field, settings.seed)
    searches = []
    for _ in range(int(settings.runs)):
        progress.check()
        searches.append(ring_search(field, settings.level, rng))
    runs = Runs(
        halving_km=np.array([search.chd_km for search in searches]),
        sigma_km=np.array([search.sigma_km for search in searches]),
        samples=np.array([search.samples for search in searches]),
        converged=np.array([search.converged for search in searches]),
    )
    return _mean_of_runs(runs, consulted=searches[0].consulted)


def _by_all_ring_means(field: CorrelationField, settings: Settings, progress: Progress) -> Estimate:
    return exact_estimate(field, settings.level, progress)


def _by_fit_to_all_cells(field: CorrelationField, settings: Settings, progress: Progress) -> Estimate:
    """The curve through every cell that a sampler could take: those from 100 to 4,000 km away."""
    cells = field.places.window_around(field.origin, FARTHEST_KM).cells()
    return _fit_to_cells(field, cells, settings, nearest_km=NEAREST_KM, farthest_km=FARTHEST_KM)


def fit_to_all_stations(field: CorrelationField, settings: Settings) -> Estimate:
    """The curve through all the other stations, however near or far."""
    return _fit_to_cells(field, np.arange(field.places.size), settings, nearest_km=0.0, farthest_km=np.inf)


def _fit_to_cells(
    field: CorrelationField, cells: np.ndarray, settings: Settings, *, nearest_km: float, farthest_km: float
) -> Estimate:
    """Fit 2^(-d/D) to those of these cells that have a correlation, and give D · -log2(level), with σ scaled alike.

    Only the cells between the two distances count, unless there are none; then all do.
    """
    apart_km = distance_km(*field.places.centres(field.origin), *field.places.centres(cells))
    rho = field.at(cells)
    is_usable = ~np.isnan(rho) & ~np.isnan(apart_km) & (cells != field.origin)
    is_in_range = is_usable & (apart_km >= nearest_km) & (apart_km <= farthest_km)
    is_used = is_in_range if is_in_range.any() else is_usable

    used_km = apart_km[is_used]
    if not (used_km > 0).any():
        return Estimate(chd_km=np.inf, samples=float(used_km.size))
    fit = fit_halving(used_km[None, :], rho[None, is_used])
    chd_km = fit.halving_km.item() * settings.halvings
    return Estimate(
        chd_km=chd_km,
        sigma_km=fit.sigma_km.item() * settings.halvings,
        samples=float(used_km.size),
        consulted=cells[is_used],
        is_extrapolated=bool(chd_km > used_km.max()),
    )


def _random_generator(field: CorrelationField, seed: int) -> np.random.Generator:
    """Seeded by the origin's place too, so that neither the other origins nor the file's order of axes matter."""
    lat, lon = field.places.centres(field.origin)
    # Seeds cannot be negative, so count from the south pole and the antimeridian.
    steps_north = round((float(lat) + 90.0) * _SEED_STEPS_PER_DEGREE)
    steps_east = round((float(lon) + 180.0) * _SEED_STEPS_PER_DEGREE)
    return np.random.default_rng([int(seed), steps_north, steps_east])


def _mean_of_runs(runs: Runs, consulted: np.ndarray, scale: float = 1.0) -> Estimate:
    """Average runs that differ in their random bearings (Majid 2023, section 4.3.6).

    The CHD, σ and samples are means over the runs. The spread is the standard deviation of their CHDs, with the divisor
    n - 1. All three distances are multiplied by ``scale``.
    """
    spread_km = np.nan
    if runs.halving_km.size > 1 and np.isfinite(runs.halving_km).all():
        spread_km = float(runs.halving_km.std(ddof=1))
    return Estimate(
        chd_km=float(runs.halving_km.mean()) * scale,
        sigma_km=float(runs.sigma_km.mean()) * scale,
        spread_km=spread_km * scale,
        samples=float(runs.samples.mean()),
        converged=bool(runs.converged.all()),
        consulted=consulted,
    )


def _sampler_method(sampler: Sampler) -> Method:
    return Method(partial(_by_sampler, sampler), uses_stop_rule=True, uses_runs=True, fits_curve=True)


#: By short name. The order is released, so only ever append.
METHODS = {
    "uncertainty": _sampler_method(SAMPLERS["uncertainty"]),
    "exact": Method(_by_all_ring_means, is_exact=True, first_reach_km=_NEARBY_KM, time_blocks=JACKKNIFE_BLOCKS),
    # A search's early rounds can overshoot the answer, so it reads twice as far.
    "ring": Method(_by_ring_search, uses_runs=True, first_reach_km=2 * _NEARBY_KM),
    "fit": Method(_by_fit_to_all_cells, fits_curve=True),
    "binary": _sampler_method(SAMPLERS["binary"]),
    "random": _sampler_method(SAMPLERS["random"]),
    "systematic": _sampler_method(SAMPLERS["systematic"]),
    "greedy": _sampler_method(SAMPLERS["greedy"]),
    "usr": _sampler_method(SAMPLERS["usr"]),
    "u5": _sampler_method(SAMPLERS["u5"]),
    "ua": _sampler_method(SAMPLERS["ua"]),
}
