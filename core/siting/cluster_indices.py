"""Two measures of how compact and well separated clusters are, for choosing their number."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .strata import stratum_centres

#: Clusters of identical points have no scatter to divide by.
_LEAST_SUM_OF_SQUARES = 1e-300


@dataclass(frozen=True)
class ClusterIndices:
    #: Lower is better.
    davies_bouldin: float
    #: Higher is better.
    calinski_harabasz: float


def cluster_indices(points: np.ndarray, labels: np.ndarray) -> ClusterIndices:
    """For [point, axis] and each point's cluster. Neither index has units."""
    sizes = np.bincount(labels)
    centres = stratum_centres(points.astype(float), labels, sizes.size)
    off_centre = np.linalg.norm(points - centres[labels], axis=1)
    mean_off_centre = np.bincount(labels, off_centre) / sizes
    return ClusterIndices(
        davies_bouldin=_davies_bouldin(centres, mean_off_centre),
        calinski_harabasz=_calinski_harabasz(points, centres, sizes, off_centre),
    )


def _davies_bouldin(centres: np.ndarray, scatter: np.ndarray) -> float:
    """Davies and Bouldin 1979: how much each cluster overlaps its worst neighbour, on average.

    With c_i a cluster's centre, and s_i its points' mean distance from that::

        DB = mean over i of (max over j other than i of (s_i + s_j) / |c_i - c_j|)
    """
    apart = np.linalg.norm(centres[:, None] - centres, axis=2)
    apart_from_others = np.where(apart > 0, apart, np.inf)
    overlaps = (scatter[:, None] + scatter) / apart_from_others
    return float(overlaps.max(axis=1).mean())


def _calinski_harabasz(points: np.ndarray, centres: np.ndarray, sizes: np.ndarray, off_centre: np.ndarray) -> float:
    """Caliński and Harabasz 1974, for n points with the mean c, in k clusters with the sizes n_i and centres c_i.

    The sums of squares between and within the clusters are compared::

        B  = sum over clusters of n_i |c_i - c|^2
        W  = sum over points of |point - its cluster's centre|^2
        CH = (B / (k - 1)) / (W / (n - k))
    """
    point_count = len(points)
    cluster_count = len(centres)
    between = sizes @ ((centres - points.mean(axis=0, dtype=float)) ** 2).sum(axis=1)
    within = max((off_centre**2).sum(), _LEAST_SUM_OF_SQUARES)
    return float(between / max(cluster_count - 1, 1) * (point_count - cluster_count) / within)
