"""The CHD at given origins: estimate, run the circle checks, and give each a status."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..correlation.fields import CorrelationField, OutOfReach, visit_fields
from ..correlation.rings import ring_means
from ..correlation.sums import check_record
from ..data.places import Stations
from ..data.source import Source
from ..errors import ChdError, require_choice, require_whole
from ..progress import Progress
from .exact import JACKKNIFE_BLOCKS, exact_estimate, is_resolved
from .probe import GridProbe
from .results import TOLERANCE, Estimate, OriginResult, circle_radii_km, known
from .samplers import SAMPLERS
from .sampling import FARTHEST_KM, run_sampler
from .stations import assess_station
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
        require_choice("METHOD", self.method, [*METHODS, "fit"])
        require_choice("STOP", self.stop, STOPPING_RULES)
        require_whole("RUNS", self.runs, 1)
        require_whole("SEED", self.seed, 0)
        require_level(self.level)

    @property
    def record(self) -> dict[str, str]:
        sampling = {} if self.method not in SAMPLERS else {"stop": self.stop, "runs": str(self.runs)}
        return {"method": self.method, **sampling, "level": f"{self.level:g}", "seed": str(self.seed)}


def settings_for(source: Source, settings: Settings, progress: Progress) -> Settings:
    if not isinstance(source.places, Stations):
        return settings
    progress.info("Stations have no circles to sample or check, so each one's curve is fitted to all the others.")
    return replace(settings, method="fit")


def locate_origins(source: Source, lat: ArrayLike, lon: ArrayLike, progress: Progress) -> np.ndarray:
    """Each origin's cell, or -1 outside the data."""
    cells, inside = source.places.locate(lat, lon)
    inside &= np.abs(lat) <= 90.0
    if not inside.all():
        progress.warn(f"{(~inside).sum():,} of {inside.size:,} origins lie outside the data ({source.places.extent}).")
    return np.where(inside, cells, -1)


def all_stations(source: Source) -> np.ndarray:
    """The origins when none are given."""
    if not isinstance(source.places, Stations):
        raise ChdError("There is no origin; choose a layer as ORIGINS, or click the map for ORIGIN.")
    source.places.require_placed()
    return np.arange(source.places.size)


def estimate_origins(source: Source, cells: np.ndarray, settings: Settings, progress: Progress) -> list[OriginResult]:
    check_record(source, progress)
    found: dict[int, OriginResult] = {}

    def visit(field: CorrelationField) -> None:
        try:
            found[field.origin] = _assess(field, settings, progress)
        except OutOfReach:
            short_of_reach.append(field.origin)

    is_exact = settings.method == "exact"
    reach_km, blocks = (_FIRST_EXACT_REACH_KM, JACKKNIFE_BLOCKS) if is_exact else (FARTHEST_KM, 1)
    waiting, start = np.unique(cells[cells >= 0]), 0.0
    while waiting.size:
        short_of_reach: list[int] = []
        stop = start + 0.9 * (1.0 - start)
        visit_fields(source, waiting, reach_km, blocks, visit, progress.part(start, stop))
        waiting, reach_km, start = np.array(short_of_reach), reach_km * 4, stop
        if waiting.size:
            progress.info(f"Widening the search to {reach_km:,.0f} km for {waiting.size:,} of the origins.")
    progress.update(1.0)
    outside = OriginResult(method=settings.method)
    return [found.get(cell, outside) for cell in cells.tolist()]


def _assess(field: CorrelationField, settings: Settings, progress: Progress) -> OriginResult:
    places, level = field.places, settings.level
    lat, lon = (known(round(float(degrees), 9)) for degrees in places.centres(field.origin))
    site = places.names[field.origin] if isinstance(places, Stations) else None
    row = OriginResult(lat, lon, settings.method, "outside" if lat is None else "no_data", site=site)
    if lat is None or np.isnan(field.at(field.origin)):
        return row
    if site is not None:
        return assess_station(field, row, level)
    if settings.method == "exact":
        estimate = exact_estimate(field, level, progress)
    else:
        estimate = _sampled_estimate(field, settings, progress)
    row = replace(row, samples=known(estimate.samples))
    if estimate.chd_km == 0.0:
        return replace(row, status="unresolved")

    radii = circle_radii_km(estimate.chd_km, estimate.sigma_km)
    if "chd" not in radii:
        return replace(row, status="beyond")
    means, coverage = (dict(zip(radii, values)) for values in ring_means(field, list(radii.values())))
    if not coverage["chd"]:
        return replace(row, status="beyond")  # the fitted curve meets the level where there is no data

    rho_chd, rho_small, rho_big = (known(means.get(ring, np.nan)) for ring in ("chd", "small", "big"))
    status = "ok" if is_resolved(field.grid, field.origin, estimate.chd_km) else "unresolved"
    return replace(
        row,
        status=status if estimate.converged else "not_converged",
        chd_km=estimate.chd_km,
        sigma_km=known(estimate.sigma_km),
        spread_km=known(estimate.spread_km),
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
