"""Series and means at places that were not measured, with their standard errors.

Kriging a series and ranking places by its mean follows McClave 2018, sections 3.1 to 3.3. The first component is
Jain's (2022, section 3.2). The standard errors are ours.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..correlation.correlogram import pool_pairs
from ..correlation.curves import fit_curve
from ..correlation.record_checks import check_record
from ..errors import ChdError, require_choice
from ..interpolation.known_sites import Sites
from ..interpolation.series_interpolator import MEAN_METHODS
from ..progress import Progress
from ..series.limits import require_within
from ..series.moments import Moments
from ..series.source import Source
from ..space.stations import Stations
from .leave_one_out import LeaveOneOut
from .measured_sites import NEIGHBOURS, MeasuredSites, Targets, locate_targets, read_sites
from .target_estimators import ComponentEstimator, Estimator, WeightsEstimator

ESTIMATE_METHODS = ("nearest", "idw", "kriging", "pca")
KRIGING_MODELS = ("nugget", "halving")
#: Each target holds a [neighbour, neighbour] matrix, and this many take 100 MB.
_MOST_TARGETS = 50_000
#: A sample of this many sites pins down the correlation curve, and the leave-one-out error.
_MOST_POOLED = 300
_MOST_LEFT_OUT = 300
#: The first component is found again for each site left out, and solved for each pattern of gaps, so it takes fewer.
_MOST_IN_COMPONENT = 40


@dataclass(frozen=True)
class EstimateSettings:
    """Each field is the Processing parameter of the same name."""

    method: str = "kriging"
    model: str = "nugget"
    mean: str = "idw"
    seed: int = 1

    def __post_init__(self) -> None:
        require_choice("METHOD", self.method, ESTIMATE_METHODS)
        require_choice("MODEL", self.model, KRIGING_MODELS)
        require_choice("MEAN", self.mean, MEAN_METHODS)


@dataclass(frozen=True)
class Estimates:
    """The arrays are by target, in the values' units, with NaN for a target outside the data."""

    mean: np.ndarray
    #: The standard error of the mean.
    std_error: np.ndarray
    #: The standard error of the value at one step.
    step_error: np.ndarray
    nearest_km: np.ndarray
    #: [step, target]. It has no steps unless the series were asked for.
    series: np.ndarray
    leave_one_out_rmse: float

    @property
    def target_ids(self) -> range:
        return range(1, self.mean.size + 1)

    @property
    def ranks(self) -> list[int | None]:
        """1 for the highest mean, and None for a target without an estimate. Ties keep their order."""
        ranks: list[int | None] = [None] * self.mean.size
        highest_first = np.argsort(-self.mean, kind="stable")
        for rank, target in enumerate(highest_first, start=1):
            if not np.isnan(self.mean[target]):
                ranks[target] = rank
        return ranks

    @property
    def statuses(self) -> list[str]:
        return ["outside" if np.isnan(mean) else "ok" for mean in self.mean]


@dataclass(frozen=True)
class _Totals:
    """What a pass over the record leaves."""

    #: By target inside the data.
    means: np.ndarray
    #: [step, target], for all targets.
    series: np.ndarray
    left_out: LeaveOneOut


def estimate_targets(
    source: Source, lat: ArrayLike, lon: ArrayLike, settings: EstimateSettings, keep_series: bool, progress: Progress
) -> Estimates:
    """Estimate the series at each (lat, lon) from the source's stations or cells."""
    lat = np.asarray(lat, dtype=float)
    lon = np.asarray(lon, dtype=float)
    check_record(source, progress, correlates=False)
    _check_size(source, lat.size, keep_series)
    sites = read_sites(source, lat, lon, progress.part(0.0, 0.3))
    targets = locate_targets(source.places, sites, lat, lon, progress)

    estimator = _prepare_estimator(source, sites, targets, settings, progress.part(0.3, 0.6))
    totals = _estimate_all_steps(source, estimator, targets, keep_series, progress.part(0.6, 1.0))
    progress.info(str(totals.left_out))
    errors = estimator.standard_errors(totals.left_out)
    if sites.is_never_negative:
        _cut_off_negatives(totals.series, progress)
    return Estimates(
        mean=_for_all_targets(totals.means, targets),
        std_error=_for_all_targets(errors.of_mean, targets),
        step_error=_for_all_targets(errors.of_step, targets),
        nearest_km=targets.nearest_km,
        series=totals.series,
        leave_one_out_rmse=totals.left_out.step_rmse,
    )


def _check_size(source: Source, target_count: int, keep_series: bool) -> None:
    if target_count > _MOST_TARGETS:
        raise ChdError(
            f"There are {target_count:,} targets; give at most {_MOST_TARGETS:,}, "
            "or a larger `CELL_DEGREES` for the search grid."
        )
    if keep_series:
        require_within("The table of estimated series", source.steps * target_count, "table cells")


def _prepare_estimator(
    source: Source, sites: MeasuredSites, targets: Targets, settings: EstimateSettings, progress: Progress
) -> Estimator:
    """Every method with weights gets a fitted correlation curve, since its standard errors need one."""
    shuffled = _shuffled_sites(source, sites, targets, settings.seed)
    if settings.method == "pca":
        return ComponentEstimator(sites.cells[shuffled[:_MOST_IN_COMPONENT]], targets.inside.size)

    pairs = pool_pairs(source, sites.cells[shuffled[:_MOST_POOLED]], settings.seed, progress)
    curve = fit_curve(settings.model, pairs.distance_km, pairs.rho)
    progress.info(f"Fitted correlation: {curve}.")
    known = Sites(sites.lat, sites.lon, curve)
    tested = shuffled[:_MOST_LEFT_OUT]
    return WeightsEstimator(
        sites,
        near_targets=known.around(targets.lat[targets.inside], targets.lon[targets.inside], NEIGHBOURS),
        tested=tested,
        near_tested=known.leaving_out(tested, NEIGHBOURS),
        method=settings.method,
        mean_method=settings.mean,
    )


def _shuffled_sites(source: Source, sites: MeasuredSites, targets: Targets, seed: int) -> np.ndarray:
    """The sites to take samples from, in random order: all stations, or only those cells that neighbour a target."""
    rng = np.random.default_rng(int(seed))
    if isinstance(source.places, Stations):
        return rng.permutation(sites.cells.size)
    return rng.permutation(targets.neighbours)


def _estimate_all_steps(
    source: Source, estimator: Estimator, targets: Targets, keep_series: bool, progress: Progress
) -> _Totals:
    estimates = Moments(targets.inside.size)
    errors = Moments(estimator.tested_count)
    kept_steps = source.steps if keep_series else 0
    series = np.full((kept_steps, targets.lat.size), np.nan)
    start = 0
    for run in estimator.runs(source, progress):
        estimates.add(run.estimates)
        errors.add(run.errors)
        stop = start + len(run.estimates)
        if keep_series:
            series[start:stop, targets.inside] = run.estimates
        start = stop
    return _Totals(estimates.mean, series, LeaveOneOut.from_errors(errors))


def _cut_off_negatives(series: np.ndarray, progress: Progress) -> None:
    """Kriging can undershoot zero. In place, cut each such series off there and scale it back to its mean."""
    undershooting = [values for values in series.T if (values < 0).any()]
    for values in undershooting:
        total_before = max(np.nansum(values), 0.0)
        np.maximum(values, 0.0, out=values)
        total_after = np.nansum(values)
        if total_after > 0:
            values *= total_before / total_after
    if undershooting:
        progress.info(
            f"{len(undershooting):,} series went below zero; each is cut off there, and scaled to keep its mean."
        )


def _for_all_targets(of_those_inside: np.ndarray, targets: Targets) -> np.ndarray:
    values = np.full(targets.lat.size, np.nan)
    values[targets.inside] = of_those_inside
    return values
