"""Correlation against distance, pooled over pairs of cells or stations."""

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
from .jackknife import jackknife_sigma
from .level import require_level
from .matrix import correlation_matrix
from .record_checks import check_record

_MOST_SITES = 1000
_JACKKNIFE_GROUPS = 12


@dataclass(frozen=True)
class Pairs:
    #: [2, pair]: the two sites' numbers, from 0.
    sites: np.ndarray
    distance_km: np.ndarray
    rho: np.ndarray


@dataclass(frozen=True)
class PooledFit:
    curve: Curve
    chd_km: float
    #: From leaving out groups of sites; pairs that share a site are not independent.
    sigma_km: float
    rmse: float
    is_extrapolated: bool


def pool_pairs(
    source: Source,
    cells: np.ndarray,
    seed: int,
    progress: Progress,
    most_km: float | None = None,
) -> Pairs:
    """All pairs among ``cells``, or among a seeded sample of them."""
    lat, lon = source.places.centres(cells)
    chosen = np.lexsort((lon, lat))
    if cells.size > _MOST_SITES:
        chosen = np.random.default_rng(int(seed)).permutation(chosen)[:_MOST_SITES]
        progress.info(f"Pooling a sample of {_MOST_SITES:,} of the {cells.size:,} places.")
    sites = np.array(np.triu_indices(chosen.size, 1))
    rho = correlation_matrix(source, cells[chosen], progress)[sites[0], sites[1]]
    one, other = chosen[sites]
    apart_km = distance_km(lat[one], lon[one], lat[other], lon[other])
    used = ~np.isnan(rho) & (apart_km <= (most_km or np.inf))
    if not (apart_km[used] > 0).any():
        raise ChdError("No two places apart have series that vary together; give more places, or a longer record.")
    return Pairs(sites[:, used], apart_km[used], rho[used])


def correlogram(
    source: Source, extent: Extent | None, most_km: float | None, level: float, seed: int, progress: Progress
) -> tuple[Pairs, dict[str, PooledFit]]:
    require_level(level)
    check_record(source, progress)
    cells = cells_within(source.places, extent or source.places.extent, None)
    pairs = pool_pairs(source, cells, seed, progress.part(0.0, 0.8), most_km)
    ranks = np.unique(pairs.sites, return_inverse=True)[1].reshape(2, -1)
    groups, fits = ranks % _JACKKNIFE_GROUPS, {}
    for done, model in enumerate(MODELS, 1):
        curve = fit_curve(model, pairs.distance_km, pairs.rho)
        chd_km = curve.distance_km(level)
        rests = [(groups != group).all(axis=0) for group in range(groups.max() + 1)]
        others = [
            fit_curve(model, pairs.distance_km[rest], pairs.rho[rest]).distance_km(level)
            for rest in rests
            if rest.sum() > 2
        ]
        rmse = float(np.sqrt(np.mean((curve(pairs.distance_km) - pairs.rho) ** 2)))
        is_extrapolated = chd_km < pairs.distance_km.min() or chd_km > pairs.distance_km.max()
        fits[model] = PooledFit(curve, chd_km, jackknife_sigma(np.array(others)), rmse, bool(is_extrapolated))
        progress.update(0.8 + 0.2 * done / len(MODELS))
    return pairs, fits


def binned(pairs: Pairs, fits: dict[str, PooledFit], width_km: float | None) -> list[list[float]]:
    """From, to, mean distance, pairs, mean and standard deviation of ρ, and then each curve; for bins with pairs."""
    rough = pairs.distance_km.max() / np.clip(pairs.rho.size // 8, 4, 40)
    width_km = width_km or min(
        size for size in 10 ** np.floor(np.log10(rough)) * np.array([1, 2, 5, 10]) if size >= rough
    )
    bins, rows = (pairs.distance_km // width_km).astype(int), []
    order = np.argsort(bins, kind="stable")
    for members in np.split(order, np.flatnonzero(np.diff(bins[order])) + 1):
        start, middle, rho = float(bins[members[0]] * width_km), pairs.distance_km[members].mean(), pairs.rho[members]
        spread = rho.std(ddof=1) if rho.size > 1 else np.nan
        rows.append(
            [
                start,
                start + width_km,
                middle,
                rho.size,
                rho.mean(),
                spread,
                *(fit.curve(middle) for fit in fits.values()),
            ]
        )
    return rows


def fit_lines(pairs: Pairs, fits: dict[str, PooledFit]) -> list[str]:
    lines = [
        f"{pairs.rho.size:,} pairs, {pairs.distance_km.min():,.0f} to {pairs.distance_km.max():,.0f} km apart, with "
        f"correlations from {pairs.rho.min():.2f} to {pairs.rho.max():.2f}."
    ]
    for model, fit in fits.items():
        found = "starts below the level" if np.isnan(fit.chd_km) else f"CHD {fit.chd_km:,.1f} km"
        found += f" ± {fit.sigma_km:,.0f}" * bool(np.isfinite(fit.sigma_km)) + " (extrapolated beyond the data)" * bool(
            fit.is_extrapolated
        )
        lines.append(f"{model}: ρ = {fit.curve}; {found}; RMSE {fit.rmse:.3f}")
    return lines
