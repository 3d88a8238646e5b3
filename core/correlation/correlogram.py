"""The pooled correlogram: correlation against distance over all pairs of places, and one CHD for the whole region.

The thesis fits its curve to one origin's correlations. Fitting it to all pairs at once is ours.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..errors import ChdError
from ..progress import Progress
from ..series.source import Source
from ..space.area import cells_within
from ..space.extent import Extent
from ..space.geodesy import distance_km
from .curves import MODELS, Curve, fit_curve
from .distance_bins import DistanceBin, bin_by_distance
from .jackknife import jackknife_sigma
from .level import require_level
from .matrix import correlation_matrix
from .record_checks import check_record
from .shared_times import check_shared_times

#: These make half a million pairs, which pin a curve down; the cost grows with the square of this number.
_MOST_SITES = 1000
#: Enough for a usable standard error. Each group costs one more fit of each model.
_JACKKNIFE_GROUPS = 12
#: A curve with two parameters passes through any two pairs.
_LEAST_PAIRS_TO_REFIT = 3
#: The share of the progress bar for reading and correlating; fitting takes the rest.
_POOLING_SHARE = 0.8


@dataclass(frozen=True)
class CorrelogramSettings:
    #: The correlation whose distance is sought.
    level: float
    #: Chooses the sample, if there are more than 1,000 places.
    seed: int
    #: By default all of the data.
    extent: Extent | None = None
    #: Pairs farther apart are left out; by default none are.
    max_km: float | None = None
    #: The width of the bins, by default a round number. The fits do not depend on it.
    bin_km: float | None = None


@dataclass(frozen=True)
class Pairs:
    """Pairs of sites that have a correlation. Each array is [pair], and the sites are numbered from 0."""

    first_site: np.ndarray
    second_site: np.ndarray
    distance_km: np.ndarray
    rho: np.ndarray

    def summary(self) -> str:
        return (
            f"{self.rho.size:,} pairs, {self.distance_km.min():,.0f} to {self.distance_km.max():,.0f} km apart, "
            f"with correlations from {self.rho.min():.2f} to {self.rho.max():.2f}."
        )


@dataclass(frozen=True)
class PooledFit:
    """One model's curve through all pairs."""

    curve: Curve
    #: Where the curve falls to the level; NaN if it starts below.
    chd_km: float
    #: The standard error of ``chd_km``, by a jackknife over groups of sites.
    sigma_km: float
    #: sqrt(mean over pairs of (curve(d) - ρ)²)
    rmse: float
    #: The CHD is shorter than the nearest pair's distance, or longer than the farthest pair's.
    is_extrapolated: bool

    def summary(self) -> str:
        finding = "starts below the level" if np.isnan(self.chd_km) else f"CHD {self.chd_km:,.1f} km"
        if np.isfinite(self.sigma_km):
            finding += f" ± {self.sigma_km:,.0f}"
        if self.is_extrapolated:
            finding += " (extrapolated beyond the data)"
        return f"ρ = {self.curve}; {finding}; RMSE {self.rmse:.3f}"


@dataclass(frozen=True)
class PooledCorrelogram:
    level: float
    pairs: Pairs
    #: One for each of ``MODELS``, by its name.
    fits: dict[str, PooledFit]
    #: The bins that hold pairs, from near to far.
    bins: list[DistanceBin]

    def summary_lines(self) -> list[str]:
        """For the log: a line on the pairs, and one on each fit."""
        fit_lines = [f"{model}: {fit.summary()}" for model, fit in self.fits.items()]
        return [self.pairs.summary(), *fit_lines]


def pooled_correlogram(source: Source, settings: CorrelogramSettings, progress: Progress) -> PooledCorrelogram:
    """Correlate all pairs of places in the extent, fit every model to them, and bin them by distance."""
    require_level(settings.level)
    check_record(source, progress)
    cells = cells_within(source.places, settings.extent or source.places.extent, None)
    pairs = pool_pairs(source, cells, settings.seed, progress.part(0.0, _POOLING_SHARE), settings.max_km)

    fitting = progress.part(_POOLING_SHARE, 1.0)
    fits = {}
    for model in MODELS:
        fits[model] = _fit_pooled(model, pairs, settings.level)
        fitting.update(len(fits) / len(MODELS))

    curves = {model: fit.curve for model, fit in fits.items()}
    bins = bin_by_distance(pairs.distance_km, pairs.rho, curves, settings.bin_km)
    return PooledCorrelogram(settings.level, pairs, fits, bins)


def pool_pairs(source: Source, cells: np.ndarray, seed: int, progress: Progress, max_km: float | None = None) -> Pairs:
    """The distance and correlation of all pairs among ``cells``, or among a seeded sample of 1,000 of them.

    Pairs without a correlation, and pairs more than ``max_km`` apart, are left out.
    """
    sites = _choose_sites(source, cells, seed, progress)
    first, second = np.triu_indices(sites.size, 1)
    rho = correlation_matrix(source, sites, progress)[first, second]
    if np.isnan(rho).any():
        check_shared_times(source, sites, sites, progress.part(1.0, 1.0))
    lat, lon = source.places.centres(sites)
    apart_km = distance_km(lat[first], lon[first], lat[second], lon[second])

    used = ~np.isnan(rho) & (apart_km <= (max_km or np.inf))
    if not (apart_km[used] > 0).any():
        raise ChdError("No two places apart have series that vary together; give more places, or a longer record.")
    return Pairs(first[used], second[used], apart_km[used], rho[used])


def _choose_sites(source: Source, cells: np.ndarray, seed: int, progress: Progress) -> np.ndarray:
    """The cells to pair up. They are sorted by position first, so that the input's order does not matter."""
    lat, lon = source.places.centres(cells)
    order = np.lexsort((lon, lat))
    if cells.size > _MOST_SITES:
        order = np.random.default_rng(int(seed)).permutation(order)[:_MOST_SITES]
        progress.info(f"Pooling a sample of {_MOST_SITES:,} of the {cells.size:,} places.")
    return cells[order]


def _fit_pooled(model: str, pairs: Pairs, level: float) -> PooledFit:
    curve = fit_curve(model, pairs.distance_km, pairs.rho)
    chd_km = curve.distance_km(level)
    residuals = curve(pairs.distance_km) - pairs.rho
    return PooledFit(
        curve=curve,
        chd_km=chd_km,
        sigma_km=_sigma_over_sites_km(model, pairs, level),
        rmse=float(np.sqrt(np.mean(residuals**2))),
        is_extrapolated=bool(chd_km < pairs.distance_km.min() or chd_km > pairs.distance_km.max()),
    )


def _sigma_over_sites_km(model: str, pairs: Pairs, level: float) -> float:
    """The jackknife's standard error of the CHD, from refitting without each group of sites in turn.

    Pairs that share a site are not independent, so it is sites that are left out, each with all of its pairs.
    The sites are dealt into the groups in turn, as cards are.
    """
    sites = np.union1d(pairs.first_site, pairs.second_site)
    group_of_first = np.searchsorted(sites, pairs.first_site) % _JACKKNIFE_GROUPS
    group_of_second = np.searchsorted(sites, pairs.second_site) % _JACKKNIFE_GROUPS

    estimates_km = []
    for group in range(min(sites.size, _JACKKNIFE_GROUPS)):
        kept = (group_of_first != group) & (group_of_second != group)
        if kept.sum() >= _LEAST_PAIRS_TO_REFIT:
            curve = fit_curve(model, pairs.distance_km[kept], pairs.rho[kept])
            estimates_km.append(curve.distance_km(level))
    return jackknife_sigma(np.array(estimates_km))
