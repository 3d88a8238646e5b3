"""One series for a whole group of stations: their first principal component (Jain 2022, section 3.2)."""

from __future__ import annotations

import numpy as np

from ..interpolation.series_interpolator import by_presence
from ..product import product
from ..progress import Progress


def covariance(values: np.ndarray) -> np.ndarray:
    """Jain's h, over the steps that all stations have; where those are few, over the steps that each pair has."""
    anomalies = values - np.nanmean(values, axis=0, dtype=float)
    complete = ~np.isnan(values).any(axis=1)
    anomalies = anomalies[complete] if complete.sum() >= max(30, 2 * values.shape[1]) else anomalies
    present, anomalies = (~np.isnan(anomalies)).astype(float), np.nan_to_num(anomalies)
    return product(anomalies.T, anomalies) / np.maximum(product(present.T, present), 1)


def first_component(values: np.ndarray, h: np.ndarray, progress: Progress) -> np.ndarray:
    """Equations 3.1 and 3.2, divided by √n so that identical stations give their own series back."""
    sizes, directions = np.linalg.eigh(h)
    u = directions[:, -1] * (1 if directions[:, -1].sum() > 0 else -1)
    means, component = np.nanmean(values, axis=0, dtype=float), np.full(len(values), np.nan)
    for steps, present in by_presence(values, progress):
        if present.any():
            weights = (
                u if present.all() else np.linalg.lstsq(h[present][:, present], sizes[-1] * u[present], rcond=1e-8)[0]
            )
            component[steps] = u @ means + np.einsum("ts,s->t", values[steps][:, present] - means[present], weights)
    return component / np.sqrt(u.size)
