"""Least squares for ρ = 2^(-d/D), for many sets of samples at once (Majid 2023, equations 4.1 to 4.4)."""

from __future__ import annotations

import numpy as np

LN2 = float(np.log(2.0))
#: Trial values of ln D, from 1 km to a million. Few noisy samples can have several minima; a scan finds the lowest.
_SCAN = np.linspace(0.0, np.log(1e6), 73)


def _without_gaps(distance_km: np.ndarray, rho: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Missing samples become (0, 1), which every curve passes through."""
    missing = np.isnan(rho)
    if not missing.any():
        return distance_km, rho
    return np.where(missing, 0.0, distance_km), np.where(missing, 1.0, rho)


def scan_misfit(distance_km: np.ndarray, rho: np.ndarray) -> np.ndarray:
    """[set, trial D]: the sum of squares of equation 4.3. It adds up over samples, so a loop can keep it."""
    distance_km, rho = _without_gaps(distance_km, rho)
    misfit = np.zeros((len(rho), _SCAN.size))
    for part in (slice(start, start + 2048) for start in range(0, rho.shape[1], 2048)):
        curves = np.exp(distance_km[:, None, part] * (-LN2 / np.exp(_SCAN))[:, None])
        misfit += ((rho[:, None, part] - curves) ** 2).sum(axis=2)
    return misfit


def fit_halving(
    distance_km: np.ndarray, rho: np.ndarray, misfit: np.ndarray | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """D and its σ for each row of samples. NaN in ``rho`` marks no sample.

    Where the best curve is no decay at all, or one at once, D is infinite or zero and σ is NaN.
    """
    count = (~np.isnan(rho)).sum(axis=1)
    misfit = scan_misfit(distance_km, rho) if misfit is None else misfit
    best = misfit.argmin(axis=1)
    distance_km, rho = _without_gaps(distance_km, rho)
    inner = np.clip(best, 1, _SCAN.size - 2)
    below, at, above = (misfit[np.arange(len(rho)), inner + side] for side in (-1, 0, 1))
    # The parabola through the scan's three lowest values saves Newton's method a step.
    start = _SCAN[inner] + _SCAN[1] * np.clip(
        (below - above) / np.maximum(2 * (below + above - 2 * at), 1e-300), -0.5, 0.5
    )
    halving_km = np.exp(_minimise(distance_km, rho, start, _SCAN[inner - 1], _SCAN[inner + 1], best == inner))

    fitted = np.exp(-LN2 * distance_km / halving_km[:, None])
    slope = LN2 * distance_km * fitted / halving_km[:, None] ** 2
    with np.errstate(invalid="ignore", divide="ignore"):
        sigma_km = np.sqrt(((rho - fitted) ** 2).sum(axis=1) / (count - 1) / (slope**2).sum(axis=1))  # 4.4
    halving_km = np.select([count == 0, best < inner, best > inner], [np.nan, 0.0, np.inf], halving_km)
    return halving_km, np.where((best == inner) & (count > 1), sigma_km, np.nan)


def _minimise(
    distance_km: np.ndarray,
    rho: np.ndarray,
    log_halving: np.ndarray,
    low: np.ndarray,
    high: np.ndarray,
    wanted: np.ndarray,
) -> np.ndarray:
    """Newton's method on ln D, which bisects whenever a step would leave the bracket."""
    rows = np.flatnonzero(wanted)
    for _ in range(60):
        if not rows.size:
            break
        now = log_halving[rows]
        exponent = distance_km[rows] * (LN2 / np.exp(now))[:, None]
        fitted = np.exp(-exponent)
        slope, error = fitted * exponent, fitted - rho[rows]
        gradient = (error * slope).sum(axis=1)
        curvature = (slope * (slope + error * (exponent - 1.0))).sum(axis=1)
        low[rows] = np.where(gradient < 0, now, low[rows])
        high[rows] = np.where(gradient > 0, now, high[rows])
        with np.errstate(invalid="ignore", divide="ignore"):
            step = now - gradient / curvature
        trusted = (curvature > 0) & (step >= low[rows]) & (step <= high[rows])
        log_halving[rows] = np.where(trusted, step, (low[rows] + high[rows]) / 2)
        # After a Newton step, the error is about that step squared.
        rows = rows[np.abs(log_halving[rows] - now) > np.where(trusted, 1e-4, 1e-8)]
    return log_halving
