"""k-means: the clusters with the least sum of squared distances from each point to its cluster's centre.

scipy.cluster.vq.kmeans2 does the same job, but its k-means++ start is slow for many clusters. These are CPU seconds
on one thread with QGIS loaded (scipy 1.10), for 10,000 cells of 166 components and the same restarts and rounds::

    clusters                       5      23      70
    this module                  0.4     0.8     0.7
    kmeans2, k-means++ starts    0.8     3.4    18.3
    kmeans2, random starts       0.7     0.9     1.1

A network tries every number from 5 to 70. All three reach the same sum of squares within 0.7%. With random starts
scipy is nearly as quick, but either of its starts would change the network that each seed gives. Cancelling does not
decide it: all three can stop only between restarts, which are under a second apart.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..product import product
from ..progress import Progress
from .strata import stratum_centres

#: The restarts compete on a sample of this many points, or of this many for each cluster if that is more.
_SAMPLE_POINTS = 1500
_SAMPLE_POINTS_PER_CLUSTER = 3
#: A few rounds tell a good start from a bad one. Only the best is given the time to settle.
_ROUNDS_PER_RESTART = 12
_ROUNDS_OF_REFINING = 60


@dataclass(frozen=True)
class _Clusters:
    labels: np.ndarray
    #: [cluster, axis]
    centres: np.ndarray
    sum_of_squares: float


def kmeans_labels(
    points: np.ndarray, count: int, restarts: int, rng: np.random.Generator, progress: Progress
) -> np.ndarray:
    """Each of the [point, axis]'s cluster, numbered from 0. Coinciding points can leave fewer than ``count``.

    Lloyd's algorithm runs on a sample from ``restarts`` k-means++ starts, and the best result is refined on all points.
    """
    sample_size = max(_SAMPLE_POINTS, _SAMPLE_POINTS_PER_CLUSTER * count)
    sample = points[rng.permutation(len(points))[:sample_size]]
    attempts = []
    for start in _plus_plus_starts(sample, count, restarts, rng):
        progress.check()
        attempts.append(_lloyd(sample, sample[start], _ROUNDS_PER_RESTART))
    best = min(attempts, key=lambda attempt: attempt.sum_of_squares)
    refined = _lloyd(points, best.centres, _ROUNDS_OF_REFINING)
    _, labels_without_holes = np.unique(refined.labels, return_inverse=True)
    return labels_without_holes


def _plus_plus_starts(points: np.ndarray, count: int, restarts: int, rng: np.random.Generator) -> np.ndarray:
    """Which points are the first centres, as [restart, cluster], by k-means++.

    The first is drawn evenly. Each further one is drawn with odds of the squared distance to the nearest so far. All
    restarts draw together, so that their distances |p - c|^2 = |p|^2 + |c|^2 - 2 p . c come from one matrix product.
    """
    squared_lengths = _squared_lengths(points)
    starts = np.empty((restarts, count), dtype=int)
    odds = np.ones((restarts, len(points)))
    squared_to_nearest = np.full(odds.shape, np.inf)
    for cluster in range(count):
        drawn = _draw_from_each_row(odds, rng)
        starts[:, cluster] = drawn
        squared_to_drawn = squared_lengths + squared_lengths[drawn, None] - 2 * product(points[drawn], points.T)
        squared_to_nearest = np.minimum(squared_to_nearest, np.maximum(squared_to_drawn, 0.0))
        odds = squared_to_nearest
    return starts


def _draw_from_each_row(odds: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """One column for each row, with a chance in proportion to its odds."""
    cumulative = np.cumsum(odds, axis=1)
    thresholds = rng.random((len(odds), 1)) * cumulative[:, -1:]
    return (cumulative < thresholds).sum(axis=1)


def _lloyd(points: np.ndarray, centres: np.ndarray, most_rounds: int) -> _Clusters:
    """Give each point to its nearest centre and move each centre to its points' mean, until no point changes."""
    squared_lengths = _squared_lengths(points)
    labels = np.full(len(points), -1)
    for _ in range(most_rounds):
        previous_labels = labels
        labels, squared_distances = _nearest_centres(points, squared_lengths, centres)
        _fill_empty_clusters(labels, squared_distances, len(centres))
        centres = stratum_centres(points, labels, len(centres))
        if np.array_equal(labels, previous_labels):
            break
    return _Clusters(labels, centres, float(squared_distances.sum(dtype=float)))


def _nearest_centres(
    points: np.ndarray, squared_lengths: np.ndarray, centres: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each point's nearest centre, and the squared distance to it.

    In |p - c|^2 = |p|^2 + |c|^2 - 2 p . c, the first term is the same for all centres, so it is added after choosing.
    """
    varying_terms = product(points, -2 * centres.T)
    varying_terms += _squared_lengths(centres)
    nearest = varying_terms.argmin(axis=1)
    return nearest, varying_terms[np.arange(len(points)), nearest] + squared_lengths


def _fill_empty_clusters(labels: np.ndarray, squared_distances: np.ndarray, count: int) -> None:
    """In place, give each empty cluster the point that is farthest from its own centre."""
    for cluster in np.flatnonzero(np.bincount(labels, minlength=count) == 0):
        farthest = squared_distances.argmax()
        labels[farthest] = cluster
        squared_distances[farthest] = 0.0


def _squared_lengths(points: np.ndarray) -> np.ndarray:
    return np.einsum("pk,pk->p", points, points)
