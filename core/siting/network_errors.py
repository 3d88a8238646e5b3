"""How well a network's stations predict the other places, in a period that the design did not see.

The equations are numbered as in "Solar irradiance monitoring network design using the variance quadtree algorithm"
(2015), doi:10.1186/s40807-014-0001-x.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..correlation.curves import Curve, fit_curve
from ..interpolation.known_sites import Sites
from ..interpolation.series_interpolator import SeriesInterpolator
from ..product import product
from ..progress import Progress
from ..space.geodesy import distance_km
from .network_record import NetworkRecord

TESTED_METHODS = ("nearest", "idw", "kriging")
#: More cells or neighbours than these change the curve and the errors little, and cost much.
_MOST_POOLED = 400
_MOST_TESTED = 2000
_NEIGHBOURS = 32
#: Values whose mean is under this share of their spread, such as anomalies, have no meaningful percentage error.
_LEAST_MEAN_TO_SPREAD = 0.1
_HALVED = 0.5


@dataclass(frozen=True)
class PooledCorrelation:
    """Correlation against distance, over pairs of cells."""

    #: For kriging. Equation 19: rho(d) = (1 - nugget) exp(-d / range), for d > 0.
    curve: Curve
    #: The D of rho(d) = 2^(-d/D).
    chd_km: float


def pooled_correlation(record: NetworkRecord, rng: np.random.Generator) -> PooledCorrelation:
    """Fit both curves to all pairs among a sample of the cells, in the design period alone.

    A pair's correlation is the dot product of its series, once each has a mean of 0 and a length of 1.
    """
    sample = rng.permutation(record.cells.size)[:_MOST_POOLED]
    series = record.design_series[sample]
    standardised = series - series.mean(axis=1, keepdims=True, dtype=float)
    standardised /= np.linalg.norm(standardised, axis=1, keepdims=True)
    one, other = np.triu_indices(sample.size, 1)
    rho = product(standardised, standardised.T)[one, other]
    lat, lon = record.lat[sample], record.lon[sample]
    apart_km = distance_km(lat[one], lon[one], lat[other], lon[other])
    return PooledCorrelation(
        curve=fit_curve("nugget", apart_km, rho),
        chd_km=fit_curve("halving", apart_km, rho).distance_km(_HALVED),
    )


def percentage_rmse(estimates: np.ndarray, measured: np.ndarray) -> float:
    """Equation 20: 100 sqrt(mean of (estimate - measured)^2) / (mean of measured), wherever both are known."""
    errors = estimates - measured
    is_known = ~np.isnan(errors)
    if not is_known.any():
        return np.nan
    rmse = np.sqrt(np.mean(errors[is_known] ** 2))
    return float(100 * rmse / measured[is_known].mean())


class HeldOutTest:
    """Tests networks on the cells that are not their stations, or on a sample of those."""

    def __init__(self, record: NetworkRecord, curve: Curve, rng: np.random.Generator) -> None:
        self._record = record
        self._curve = curve
        self._design_means = record.design_series.mean(axis=1, dtype=float)
        # One order for all networks, so that they are compared on nearly the same cells.
        self._shuffled_cells = rng.permutation(record.cells.size)

    def errors_percent(self, stations: np.ndarray, progress: Progress) -> dict[str, float]:
        """The percentage RMSE by method of interpolation. NaN without cells to test, or without a positive mean."""
        record = self._record
        is_station = np.isin(self._shuffled_cells, stations)
        targets = self._shuffled_cells[~is_station][:_MOST_TESTED]
        measured = record.held_out[:, targets].astype(float)
        if not _has_positive_mean(measured):
            return dict.fromkeys(TESTED_METHODS, np.nan)

        sites = Sites(record.lat[stations], record.lon[stations], self._curve)
        near = sites.around(record.lat[targets], record.lon[targets], _NEIGHBOURS)
        errors = {}
        for method in TESTED_METHODS:
            interpolator = SeriesInterpolator(near, method, self._design_means[stations])
            estimates = interpolator.interpolate(record.held_out[:, stations], progress)
            errors[method] = percentage_rmse(estimates, measured)
        return errors


def _has_positive_mean(values: np.ndarray) -> bool:
    if not np.isfinite(values).any():
        return False
    return bool(np.nanmean(values) > _LEAST_MEAN_TO_SPREAD * np.nanstd(values))
