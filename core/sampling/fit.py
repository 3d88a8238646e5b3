"""Least squares for ρ = 2^(-d/D), for many sets of samples at once (Majid 2023, equations 4.1 to 4.4).

The sums that the fit needs add up over samples, and are smooth in ln D. They are kept at a lattice of trial
values and interpolated, so a new sample costs the same however many came before. Scanning the lattice also
finds the lowest of the several minima that a few noisy samples can have.
"""

from __future__ import annotations

import numpy as np
from numpy.polynomial import polynomial

LN2 = float(np.log(2.0))
#: Trial values of ln D, from about 1 km to a million.
_STEP = 0.125
_TRIALS = _STEP * np.arange(-4, 116)
#: The trials around the best one, and the matrix that turns their sums into a polynomial's coefficients.
_AROUND = np.arange(-4, 5)
_TO_POLYNOMIAL = np.linalg.inv(polynomial.polyvander(_AROUND, _AROUND.size - 1))


def trial_sums(distance_km: np.ndarray, rho: np.ndarray) -> np.ndarray:
    """[set, kind, trial]: the sums of squared errors (equation 4.3) and squared slopes. NaN marks no sample."""
    # A missing sample becomes (0, 1), which every curve passes through.
    distance_km, rho = np.where(np.isnan(rho), 0.0, distance_km), np.where(np.isnan(rho), 1.0, rho)
    sums, length = np.zeros((len(rho), 2, _TRIALS.size)), max(1, 256 // len(rho))
    for part in (slice(start, start + length) for start in range(0, rho.shape[1], length)):
        slopes = distance_km[:, part, None] * (-LN2 / np.exp(_TRIALS))
        errors = np.exp(np.maximum(slopes, -300.0))  # smaller powers are slow, and are nothing
        slopes *= errors
        errors -= rho[:, part, None]
        sums[:, 0] += np.einsum("snt,snt->st", errors, errors)
        sums[:, 1] += np.einsum("snt,snt->st", slopes, slopes)
    return sums


def fit_from_sums(sums: np.ndarray, count: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """D and its σ. Where the best curve is no decay at all, or one at once, D is infinite or zero and σ is NaN."""
    best = sums[:, 0].argmin(axis=1)
    inner = np.clip(best, -_AROUND[0], _TRIALS.size - 1 - _AROUND[-1])
    nearby = np.take_along_axis(sums, (inner[:, None] + _AROUND)[:, None, :], axis=2)
    misfit, slopes = np.einsum("pa,ska->kps", _TO_POLYNOMIAL, nearby)
    powers = np.arange(_AROUND.size)[:, None]
    offset = np.zeros(len(sums))
    for _ in range(4):  # Newton's method, from within half a step of the minimum
        terms = np.vander(offset, _AROUND.size, increasing=True).T
        gradient = (misfit[1:] * powers[1:] * terms[:-1]).sum(axis=0)
        curvature = (misfit[2:] * powers[2:] * powers[1:-1] * terms[:-2]).sum(axis=0)
        offset = np.clip(offset - gradient / np.where(curvature > 0, curvature, np.inf), -1.0, 1.0)

    halving_km, terms = np.exp(_TRIALS[inner] + _STEP * offset), np.vander(offset, _AROUND.size, increasing=True).T
    with np.errstate(invalid="ignore", divide="ignore"):
        scatter = np.maximum((misfit * terms).sum(axis=0), 0.0) / (count - 1)
        sigma_km = halving_km * np.sqrt(scatter / (slopes * terms).sum(axis=0))  # equation 4.4
    halving_km = np.where(best == inner, halving_km, np.where(best < inner, 0.0, np.inf))
    return np.where(count > 0, halving_km, np.nan), np.where((best == inner) & (count > 1), sigma_km, np.nan)


def fit_halving(distance_km: np.ndarray, rho: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """D and its σ for each row of samples."""
    return fit_from_sums(trial_sums(distance_km, rho), (~np.isnan(rho)).sum(axis=1))
