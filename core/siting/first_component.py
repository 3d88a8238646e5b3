"""One series for a whole group of sites: their first principal component (Jain 2022, section 3.2)."""

from __future__ import annotations

import numpy as np

from ..interpolation.series_interpolator import steps_by_presence
from ..product import product
from ..progress import Progress

#: A covariance matrix needs this many complete steps, and this many for each site, to be worth more than noise.
_LEAST_COMPLETE_STEPS = 30
_LEAST_COMPLETE_STEPS_PER_SITE = 2
#: Sites with the same series make the matrix singular. Directions this much weaker than the strongest are ignored.
_SINGULAR_RATIO = 1e-8


def covariance_matrix(values: np.ndarray) -> np.ndarray:
    """Jain's h (step II), from [step, site] to [site, site]::

        h_ij = mean over steps of (s_i - mean of s_i) (s_j - mean of s_j)

    Jain uses the steps at which all sites have data. Where those are few, each pair uses the steps that it has.
    """
    anomalies = values - np.nanmean(values, axis=0, dtype=float)
    is_complete = ~np.isnan(values).any(axis=1)
    site_count = values.shape[1]
    if is_complete.sum() >= max(_LEAST_COMPLETE_STEPS, _LEAST_COMPLETE_STEPS_PER_SITE * site_count):
        anomalies = anomalies[is_complete]
    present = (~np.isnan(anomalies)).astype(float)
    shared_steps = product(present.T, present)
    anomalies = np.nan_to_num(anomalies)
    return product(anomalies.T, anomalies) / np.maximum(shared_steps, 1)


def explained_share(covariances: np.ndarray) -> float:
    """The share of the sites' variance in their first component: the largest eigenvalue over the sum of all."""
    return np.linalg.eigvalsh(covariances)[-1] / np.trace(covariances)


def first_component(values: np.ndarray, covariances: np.ndarray, progress: Progress) -> np.ndarray:
    """From [step, site] to [step], in the values' units. NaN at a step without any data.

    With h the ``covariances``, lambda its largest eigenvalue, u the unit eigenvector of that, and m the sites' means::

        equation 3.1, where all n sites have data:    s' = u . s
        equation 3.2, where only the sites P have:    s' = u . m + (s_P - m_P) . h_PP^-1 (lambda u_P)

    The result is s' / sqrt(n), so that identical sites give their own series back.
    """
    eigenvalues, eigenvectors = np.linalg.eigh(covariances)
    largest_eigenvalue = eigenvalues[-1]
    # An eigenvector's sign is arbitrary, and the component should rise with the sites.
    sign = 1 if eigenvectors[:, -1].sum() > 0 else -1
    direction = sign * eigenvectors[:, -1]
    means = np.nanmean(values, axis=0, dtype=float)

    component = np.full(len(values), np.nan)
    for steps, present in steps_by_presence(values, progress):
        if not present.any():
            continue
        if present.all():
            weights = direction
        else:
            among_present = covariances[present][:, present]
            with_component = largest_eigenvalue * direction[present]
            weights = np.linalg.lstsq(among_present, with_component, rcond=_SINGULAR_RATIO)[0]
        anomalies = values[steps][:, present] - means[present]
        component[steps] = direction @ means + np.einsum("ts,s->t", anomalies, weights)
    return component / np.sqrt(direction.size)
