"""The CHD at given origins: estimate, run the circle checks, and give each a status."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..correlation.fields import CorrelationField, OutOfReach, visit_fields
from ..correlation.rings import ring_means
from ..correlation.sums import require_enough_steps
from ..data.source import Source
from ..errors import ChdError, require_choice, require_whole
from ..progress import Progress
from .exact import JACKKNIFE_BLOCKS, exact_estimate, is_resolved
from .probe import GridProbe
from .results import TOLERANCE, Estimate, OriginResult, circle_radii_km
from .samplers import SAMPLERS
from .sampling import FARTHEST_KM, run_sampler
from .stopping import STOPPING_RULES

METHODS = {"uncertainty": SAMPLERS["uncertainty"].label, "exact": "Exact (ring means over all cells)"}
DEFAULT_SEED = 1
#: Most wind CHDs and their big circles lie within this; the rest cost another pass.
_FIRST_EXACT_REACH_KM = 1000.0


def require_level(level: float) -> None:
    if not 0.0 < level < 1.0:
        raise ChdError(f"LEVEL is {level}; give a correlation above 0 and below 1.")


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
        sampling = {} if self.method == "exact" else {"stop": self.stop, "runs": str(self.runs)}
        return {"method": self.method, **sampling, "level": f"{self.level:g}", "seed": str(self.seed)}


def estimate_origins(
    source: Source, lat: ArrayLike, lon: ArrayLike, settings: Settings, progress: Progress
) -> list[OriginResult]:
    require_enough_steps(source, progress)
    cells, on_grid = source.places.locate(lat, lon)
    on_grid &= np.abs(lat) <= 90.0
    if not on_grid.all():
        progress.warn(
            f"{(~on_grid).sum():,} of {on_grid.size:,} origins lie outside the data ({source.places.extent})."
        )
    known: dict[int, OriginResult] = {}

    def visit(field: CorrelationField) -> None:
        try:
            known[field.origin] = _assess(field, settings, progress)
        except OutOfReach:
            short_of_reach.append(field.origin)

    is_exact = settings.method == "exact"
    reach_km, blocks = (_FIRST_EXACT_REACH_KM, JACKKNIFE_BLOCKS) if is_exact else (FARTHEST_KM, 1)
    waiting, start = np.unique(cells[on_grid]), 0.0
    while waiting.size:
        short_of_reach: list[int] = []
        stop = start + 0.9 * (1.0 - start)
        visit_fields(source, waiting, reach_km, blocks, visit, progress.part(start, stop))
        waiting, reach_km, start = np.array(short_of_reach), reach_km * 4, stop
        if waiting.size:
            progress.info(f"Widening the search to {reach_km:,.0f} km for {waiting.size:,} of the origins.")
    progress.update(1.0)
    outside = OriginResult(method=settings.method)
    return [known[cell] if inside else outside for cell, inside in zip(cells.tolist(), on_grid)]


def _known(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def _assess(field: CorrelationField, settings: Settings, progress: Progress) -> OriginResult:
    lat, lon = map(float, field.grid.centres(field.origin))
    row = OriginResult(round(lat, 9), round(lon, 9), settings.method, "no_data")
    if np.isnan(field.at(np.array(field.origin))):
        return row
    level = settings.level
    if settings.method == "exact":
        estimate = exact_estimate(field, level, progress)
    else:
        estimate = _sampled_estimate(field, settings, progress)
    row = replace(row, samples=_known(estimate.samples))
    if estimate.chd_km == 0.0:
        return replace(row, status="unresolved")

    radii = circle_radii_km(estimate.chd_km, estimate.sigma_km)
    if "chd" not in radii:
        return replace(row, status="beyond")
    means, coverage = (dict(zip(radii, values)) for values in ring_means(field, list(radii.values())))
    if not coverage["chd"]:
        return replace(row, status="beyond")  # the fitted curve meets the level where there is no data

    rho_chd, rho_small, rho_big = (_known(means.get(ring, np.nan)) for ring in ("chd", "small", "big"))
    status = "ok" if is_resolved(field.grid, field.origin, estimate.chd_km) else "unresolved"
    return replace(
        row,
        status=status if estimate.converged else "not_converged",
        chd_km=estimate.chd_km,
        sigma_km=_known(estimate.sigma_km),
        spread_km=_known(estimate.spread_km),
        rho_chd=rho_chd,
        rho_small=rho_small,
        rho_big=rho_big,
        ok_chd=None if rho_chd is None else abs(rho_chd - level) <= TOLERANCE,
        ok_small=None if rho_small is None else rho_small > level,
        ok_big=None if rho_big is None else rho_big < level,
        coverage=float(coverage["chd"]),
    )


def _sampled_estimate(field: CorrelationField, settings: Settings, progress: Progress) -> Estimate:
    """The mean over the runs (section 4.3.6)."""
    # Seeded by place, so that neither the other origins nor the file's order of axes matter.
    lat, lon = map(float, field.grid.centres(field.origin))
    rng = np.random.default_rng([int(settings.seed), round((lat + 90.0) * 1e4), round((lon + 180.0) * 1e4)])
    count, sampler, rule = int(settings.runs), SAMPLERS[settings.method], STOPPING_RULES[settings.stop]
    runs = run_sampler(GridProbe(field, count, rng), sampler, rule, count, rng, progress)
    halvings = -math.log2(settings.level)  # 2^(-d/D) reaches the level at this multiple of D
    has_spread = count > 1 and np.isfinite(runs.halving_km).all()
    return Estimate(
        chd_km=float(runs.halving_km.mean()) * halvings,
        sigma_km=float(runs.sigma_km.mean()) * halvings,
        spread_km=float(runs.halving_km.std(ddof=1)) * halvings if has_spread else np.nan,
        samples=float(runs.samples.mean()),
        converged=bool(runs.converged.all()),
    )
