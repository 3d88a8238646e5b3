"""Series and means at places that were not measured (McClave 2018; Yang and Reindl 2015)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..correlation.correlogram import pool_pairs
from ..correlation.curves import fit_curve
from ..correlation.record_checks import check_record, least_shared_steps
from ..errors import ChdError, require_choice
from ..interpolation.series_interpolator import MEANS, SeriesInterpolator
from ..interpolation.weights import Sites
from ..progress import Progress
from ..series.extraction import stream_cells
from ..series.limits import require_within
from ..series.moments import Moments
from ..series.source import Source
from ..space.grid import Grid
from ..space.stations import Stations
from ..wording import listing
from .first_component import covariance, first_component

ESTIMATE_METHODS = ("nearest", "idw", "kriging", "pca")
KRIGING_MODELS = ("nugget", "halving")
_NEIGHBOURS, _LEAST_SITES, _MOST_TARGETS = 16, 3, 50_000
#: Beyond these, a seeded sample of the sites serves.
_MOST_LEFT_OUT, _MOST_POOLED, _MOST_IN_COMPONENT = 300, 300, 40
#: A target this many of the sites' wider spacings from the nearest has left the data.
_FARTHEST_SPACINGS = 3.0


@dataclass(frozen=True)
class Estimating:
    """Each field is the Processing parameter of the same name."""

    method: str = "kriging"
    model: str = "nugget"
    mean: str = "idw"
    seed: int = 1

    def __post_init__(self) -> None:
        require_choice("METHOD", self.method, ESTIMATE_METHODS)
        require_choice("MODEL", self.model, KRIGING_MODELS)
        require_choice("MEAN", self.mean, MEANS)


@dataclass(frozen=True)
class Estimates:
    """By target, with NaN for one outside the data."""

    mean: np.ndarray
    #: Of the mean, and of the value at one step.
    std_error: np.ndarray
    step_error: np.ndarray
    nearest_km: np.ndarray
    #: [step, target], if it was asked for.
    series: np.ndarray
    cv_rmse: float

    @property
    def ranks(self) -> list[int | None]:
        """1 for the highest mean."""
        ranks = np.argsort(np.argsort(-self.mean, kind="stable")) + 1
        return [None if np.isnan(mean) else rank for mean, rank in zip(self.mean.tolist(), ranks.tolist())]


def _usable_sites(
    source: Source, lat: np.ndarray, lon: np.ndarray, progress: Progress
) -> tuple[np.ndarray, Moments, np.ndarray]:
    """The cells near the targets whose series vary, the moments of all that were read, and which those are."""
    places = source.places
    nearest = places.locate(lat, lon)[0]
    reach_km = 12 * float(np.max(places.cell_sides_km(nearest))) if isinstance(places, Grid) else 0.0
    cells = places.window_around(nearest, reach_km).cells()
    moments = Moments(cells.size)
    for run in stream_cells(source, cells, progress):
        moments.add(run)
    usable = (
        (moments.variance > 0)
        & (moments.count >= least_shared_steps(source.steps))
        & ~np.isnan(places.centres(cells)[0])
    )
    if isinstance(places, Stations) and not usable.all():
        progress.info(
            f"Left out as constant, empty or unplaced: {listing(places.names[cell] for cell in cells[~usable])}."
        )
    if usable.sum() < _LEAST_SITES:
        raise ChdError(f"Only {usable.sum()} sites have a place and a varying series; give at least {_LEAST_SITES}.")
    return cells[usable], moments, usable


def estimate_targets(
    source: Source, lat: np.ndarray, lon: np.ndarray, settings: Estimating, keep_series: bool, progress: Progress
) -> Estimates:
    check_record(source, progress, correlates=False)
    if lat.size > _MOST_TARGETS:
        raise ChdError(f"There are {lat.size:,} targets; give at most {_MOST_TARGETS:,}, or raise `CELL_DEGREES`.")
    require_within("SERIES", source.steps * lat.size * keep_series, "table cells")
    placed = np.flatnonzero(np.abs(lat) + 0 * lon <= 90)
    if not placed.size:
        raise ChdError("No target has a place on the globe; check the CRS of `TARGETS`.")
    cells, moments, usable = _usable_sites(source, lat[placed], lon[placed], progress.part(0.0, 0.3))
    means, variance = moments.mean[usable], float(moments.variance[usable].mean())

    plain = Sites(*source.places.centres(cells))
    nearest_km = np.full(lat.size, np.nan)
    nearby = plain.around(lat[placed], lon[placed], _NEIGHBOURS)
    nearest_km[placed] = nearby.apart_km.min(axis=1)
    inside = np.flatnonzero(nearest_km <= _FARTHEST_SPACINGS * np.percentile(plain.spacing_km(), 90))
    if not inside.size:
        raise ChdError(f"All targets lie far outside the data ({source.places.extent}); move them.")
    if inside.size < lat.size:
        progress.warn(
            f"{lat.size - inside.size:,} of {lat.size:,} targets lie far outside the data, and get no estimate."
        )

    rng = np.random.default_rng(int(settings.seed))
    relevant = rng.permutation(cells.size if isinstance(source.places, Stations) else np.unique(nearby.sites))
    if settings.method == "pca":
        interpolators = []
        runs = _by_component(source, cells[relevant[:_MOST_IN_COMPONENT]], inside.size, progress.part(0.3, 1.0))
    else:
        pairs = pool_pairs(source, cells[relevant[:_MOST_POOLED]], settings.seed, progress.part(0.3, 0.6))
        sites = Sites(plain.lat, plain.lon, fit_curve(settings.model, pairs.distance_km, pairs.rho))
        progress.info(f"Fitted correlation: {sites.curve}.")
        tested = relevant[:_MOST_LEFT_OUT]
        near, left_out = sites.around(lat[inside], lon[inside], _NEIGHBOURS), sites.leaving_out(tested, _NEIGHBOURS)
        used = np.unique(np.concatenate([near.sites.ravel(), left_out.sites.ravel(), tested]))
        interpolators = [
            SeriesInterpolator(
                replace(n, sites=np.searchsorted(used, n.sites)), settings.method, means[used], settings.mean
            )
            for n in (near, left_out)
        ]
        runs = _by_weights(source, cells[used], interpolators, np.searchsorted(used, tested), progress.part(0.6, 1.0))

    totals, errors, series = Moments(inside.size), None, np.full((source.steps * keep_series, lat.size), np.nan)
    done = 0
    for estimates, misses in runs:
        errors = errors or Moments(misses.shape[1])
        totals.add(estimates)
        errors.add(misses)
        if keep_series:
            series[done : done + len(estimates), inside] = estimates
        done += len(estimates)
    if errors is None or not errors.count.any():
        raise ChdError("The sites have no steps in common; give records that overlap.")
    bias = errors.mean[errors.count > 0]
    cv_rmse = float(
        np.sqrt(np.average(errors.variance[errors.count > 0] + bias**2, weights=errors.count[errors.count > 0]))
    )
    progress.info(
        f"Leave-one-out RMSE: {cv_rmse:.4g} at a step, and {np.sqrt(np.mean(bias**2)):.4g} for a site's mean."
    )

    # A site's mean is set by its surroundings, so its error does not shrink with the length of the record.
    # It is measured by leaving sites out, and scaled by how well each target is surrounded.
    share, cv_share = [one.variance for one in interpolators] or (np.ones(inside.size), np.ones(1))
    mean_variance = np.mean(bias**2) * share / max(cv_share.mean(), 1e-12)
    step_variance = cv_rmse**2 * share if settings.method == "pca" else variance * share + mean_variance
    if moments.low[usable].min() >= 0:
        _without_negatives(series, progress)
    table = np.full((3, lat.size), np.nan)
    table[:, inside] = totals.mean, np.sqrt(mean_variance), np.sqrt(step_variance)
    return Estimates(table[0], table[1], table[2], nearest_km, series, cv_rmse)


def _without_negatives(series: np.ndarray, progress: Progress) -> None:
    """Kriging can undershoot zero. Each series is cut off there, and scaled back to its mean."""
    for values in (columns := [values for values in series.T if (values < 0).any()]):
        total = max(np.nansum(values), 0.0)
        np.maximum(values, 0.0, out=values)
        values *= total / (np.nansum(values) or 1.0)
    if columns:
        progress.info(f"{len(columns):,} series went below zero; they are cut off there, and keep their means.")


def _by_weights(
    source: Source, cells: np.ndarray, interpolators: list[SeriesInterpolator], tested: np.ndarray, progress: Progress
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Runs of estimates at the targets, and of errors at the tested sites."""
    at_targets, at_tested = interpolators
    for run in stream_cells(source, cells, progress):
        for values in np.array_split(run, 1 + len(run) * max(cells.size, len(at_targets.weights)) // 4_000_000):
            yield at_targets(values, progress), at_tested(values, progress) - values[:, tested]


def _by_component(
    source: Source, cells: np.ndarray, targets: int, progress: Progress
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    values = np.concatenate(list(stream_cells(source, cells, progress.part(0.0, 0.5))))
    h, misses = covariance(values), np.empty(values.shape)
    progress.info(
        f"The first component of {cells.size} sites holds {np.linalg.eigvalsh(h)[-1] / np.trace(h):.0%} of their "
        "variance."
    )
    for site in range(cells.size):
        others = np.arange(cells.size) != site
        misses[:, site] = first_component(values[:, others], h[others][:, others], progress) - values[:, site]
        progress.update(0.5 + 0.5 * (site + 1) / cells.size)
    component = first_component(values, h, progress)
    for steps in np.array_split(np.arange(len(values)), 1 + len(values) * targets // 4_000_000):
        yield np.repeat(component[steps, None], targets, axis=1), misses[steps]
