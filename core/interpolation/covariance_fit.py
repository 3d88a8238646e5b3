"""Fitting how the covariance of values falls with distance, when each point has a single value and no series."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..correlation.curves import Curve
from ..progress import Progress
from ..space.geodesy import distance_km

#: Each trial curve costs the cube of the number of points, so a sample of this many serves.
_MOST_POINTS = 300
#: The sample is always the same, so that a surface needs no seed.
_SAMPLE_SEED = 0
#: The span is the largest distance between points. Its floor gives points in a single place a logarithm.
_LEAST_SPAN_KM = 1e-3
#: Limits of ln(range / span). The points cannot tell ranges beyond them apart.
_LEAST_LOG_RANGE = -6
_MOST_LOG_RANGE = 1
#: Limits of the sill. A trace of nugget keeps the matrix invertible when points share a place.
_LEAST_SILL = 0.01
_MOST_SILL = 1 - 1e-6
#: The likelihood can have several peaks, so the search starts from the best pair of these.
_START_LOG_RANGES = (0, -1, -2, -3, -4)
_START_SILLS = (0.5, 0.9)
#: A finer fit would not show in the surface.
_TOLERANCE = 1e-3
#: Equal values have no variance, and its logarithm is needed.
_LEAST_VARIANCE = 1e-300


@dataclass(frozen=True)
class Covariance:
    """Two distinct places d km apart have the covariance ``variance * curve(d)``."""

    curve: Curve
    variance: float


@dataclass(frozen=True)
class _Likelihood:
    #: -2 ln(likelihood), without its constant: lower is better.
    deviance: float
    #: The variance at which that is reached.
    variance: float


def fit_covariance(lat: np.ndarray, lon: np.ndarray, values: np.ndarray, progress: Progress) -> Covariance:
    """Fit variance * sill * exp(-d / range) to the values at points, by restricted maximum likelihood.

    Nelder and Mead's search varies ln(range) and the sill. The variance follows from those.
    """
    from scipy.optimize import minimize

    # Sorted first, so that the sample does not depend on the order of the points.
    by_place = np.lexsort((lon, lat))
    sample = np.random.default_rng(_SAMPLE_SEED).permutation(by_place)[:_MOST_POINTS]
    values = values[sample]
    apart_km = distance_km(lat[sample, None], lon[sample, None], lat[sample], lon[sample])
    log_span = np.log(max(apart_km.max(), _LEAST_SPAN_KM))

    def curve_of(unknowns: np.ndarray) -> Curve:
        log_range, sill = unknowns
        log_range = np.clip(log_range, log_span + _LEAST_LOG_RANGE, log_span + _MOST_LOG_RANGE)
        sill = np.clip(sill, _LEAST_SILL, _MOST_SILL)
        return Curve(range_km=float(np.exp(log_range)), sill=float(sill))

    def deviance_of(unknowns: np.ndarray) -> float:
        progress.check()
        return _restricted_likelihood(curve_of(unknowns), apart_km, values).deviance

    starts = [np.array([log_span + log_range, sill]) for log_range in _START_LOG_RANGES for sill in _START_SILLS]
    start = min(starts, key=deviance_of)
    best = minimize(deviance_of, start, method="Nelder-Mead", options={"xatol": _TOLERANCE, "fatol": _TOLERANCE})
    curve = curve_of(best.x)
    return Covariance(curve, _restricted_likelihood(curve, apart_km, values).variance)


def _restricted_likelihood(curve: Curve, apart_km: np.ndarray, values: np.ndarray) -> _Likelihood:
    """How well a curve explains Gaussian values with one unknown mean. This is the textbook form, from no paper here.

    With z the n values, R their [point, point] correlations under the curve, and 1 a column of ones::

        mean     = 1' R^-1 z / (1' R^-1 1)
        variance = (z - mean)' R^-1 (z - mean) / (n - 1)
        deviance = (n - 1) ln(variance) + ln(det R) + ln(1' R^-1 1)
    """
    from scipy.linalg import cho_factor, cho_solve

    correlations = curve(apart_km)
    np.fill_diagonal(correlations, 1.0)
    cholesky = cho_factor(correlations)
    triangle, _ = cholesky
    log_determinant = 2 * np.log(np.diag(triangle)).sum()

    mean_weights = cho_solve(cholesky, np.ones(values.size))
    mean = mean_weights @ values / mean_weights.sum()
    residuals = values - mean
    degrees_of_freedom = values.size - 1
    variance = float(residuals @ cho_solve(cholesky, residuals)) / degrees_of_freedom
    variance = max(variance, _LEAST_VARIANCE)
    deviance = degrees_of_freedom * np.log(variance) + log_determinant + np.log(mean_weights.sum())
    return _Likelihood(deviance, variance)
