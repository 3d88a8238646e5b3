"""Each METHOD as a function from a correlation field to an estimate."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Callable

import numpy as np

from ..correlation.fields import CorrelationField
from ..correlation.level import require_level
from ..errors import require_choice, require_whole
from ..progress import Progress
from ..sampling.fit import fit_halving
from ..sampling.loop import FARTHEST_KM, NEAREST_KM, Runs, run_sampler
from ..sampling.probe import GridProbe
from ..sampling.samplers import SAMPLERS
from ..sampling.stopping import STOPPING_RULES
from ..space.geodesy import distance_km
from .exact import JACKKNIFE_BLOCKS, exact_estimate
from .results import Estimate
from .ring_search import ring_search

DEFAULT_SEED = 1
#: Most wind CHDs and their big circles lie within this; the rest cost another pass.
_NEARBY_KM = 1000.0


@dataclass(frozen=True)
class Settings:
    """How to estimate. Each field is the Processing parameter of the same name."""

    method: str = "uncertainty"
    stop: str = "triple17"
    runs: int = 1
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
        stop = {"stop": self.stop} if self.method in SAMPLERS else {}
        runs = {"runs": str(self.runs)} if self.method not in ("exact", "fit") else {}
        return {"method": self.method, **stop, **runs, "level": f"{self.level:g}", "seed": str(self.seed)}

    @property
    def halvings(self) -> float:
        """2^(-d/D) reaches the level at this multiple of D."""
        return -math.log2(self.level)


@dataclass(frozen=True)
class Method:
    estimate: Callable[[CorrelationField, Settings, Progress], Estimate]
    first_reach_km: float = FARTHEST_KM
    time_blocks: int = 1


def _generator(field: CorrelationField, settings: Settings) -> np.random.Generator:
    """Seeded by place, so that neither the other origins nor the file's order of axes matter."""
    lat, lon = map(float, field.places.centres(field.origin))
    return np.random.default_rng([int(settings.seed), round((lat + 90.0) * 1e4), round((lon + 180.0) * 1e4)])


def _mean_of(runs: Runs, scale: float, consulted: np.ndarray) -> Estimate:
    """Section 4.3.6."""
    has_spread = runs.halving_km.size > 1 and np.isfinite(runs.halving_km).all()
    return Estimate(
        chd_km=float(runs.halving_km.mean()) * scale,
        sigma_km=float(runs.sigma_km.mean()) * scale,
        spread_km=float(runs.halving_km.std(ddof=1)) * scale if has_spread else np.nan,
        samples=float(runs.samples.mean()),
        converged=bool(runs.converged.all()),
        consulted=consulted,
    )


def _sampled(field: CorrelationField, settings: Settings, progress: Progress) -> Estimate:
    rng, count = _generator(field, settings), int(settings.runs)
    probe = GridProbe(field, count, rng)
    runs = run_sampler(probe, SAMPLERS[settings.method], STOPPING_RULES[settings.stop], count, rng, progress)
    return _mean_of(runs, settings.halvings, probe.sampled_cells(0))


def _by_rings(field: CorrelationField, settings: Settings, progress: Progress) -> Estimate:
    rng, found, consulted = _generator(field, settings), [], []
    for _ in range(int(settings.runs)):
        progress.check()
        chd_km, sigma_km, rounds = ring_search(field, settings.level, rng)
        consulted.append(np.setdiff1d([cell for one in rounds for cell in one.cells], [field.origin]).astype(int))
        found.append((chd_km, sigma_km, consulted[-1].size, True))
    return _mean_of(Runs(*np.array(found).T), 1.0, consulted[0])


def fit_cells(
    field: CorrelationField, cells: np.ndarray, settings: Settings, within_km: tuple[float, float]
) -> Estimate:
    """The curve through those of these cells that have a correlation: the ones within the range, if any are."""
    apart_km, rho = distance_km(*field.places.centres(field.origin), *field.places.centres(cells)), field.at(cells)
    usable = ~np.isnan(rho + apart_km) & (cells != field.origin)
    in_range = usable & (apart_km >= within_km[0]) & (apart_km <= within_km[1])
    used = in_range if in_range.any() else usable
    if not (apart_km[used] > 0).any():
        return Estimate(np.inf, samples=float(used.sum()))
    halving_km, sigma_km = fit_halving(apart_km[None, used], rho[None, used])
    estimate = _mean_of(Runs(halving_km, sigma_km, used.sum(keepdims=True), np.ones(1)), settings.halvings, cells[used])
    return replace(estimate, is_extrapolated=bool(estimate.chd_km > apart_km[used].max()))


def _brute_force(field: CorrelationField, settings: Settings, progress: Progress) -> Estimate:
    return fit_cells(
        field, field.places.window_around(field.origin, FARTHEST_KM).cells(), settings, (NEAREST_KM, FARTHEST_KM)
    )


METHODS = {
    "uncertainty": Method(_sampled),
    "exact": Method(
        lambda field, settings, progress: exact_estimate(field, settings.level, progress), _NEARBY_KM, JACKKNIFE_BLOCKS
    ),
    "ring": Method(_by_rings, 2 * _NEARBY_KM),
    "fit": Method(_brute_force),
    **{name: Method(_sampled) for name in SAMPLERS},
}
