"""Dividing cells into strata of like series, and choosing how many (Yang and Reindl 2015)."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..product import product
from ..progress import Progress

_KEPT_VARIANCE = 0.9
#: The restarts of k-means compete on this many cells, and only the winner is refined on all.
_MOST_IN_RESTARTS = 1500


def stratum_variance(series: np.ndarray) -> float:
    """Q for [cell, step]: the root of the sum of pairwise semivariances, which takes only linear time this way."""
    deviations = series - series.mean(axis=0, dtype=float).astype(series.dtype)
    return float(
        np.sqrt(len(series) * np.einsum("ct,ct->c", deviations, deviations).sum(dtype=float) / series.shape[1])
    )


def variance_quadtree(
    series: np.ndarray, position: np.ndarray, progress: Progress
) -> Iterator[tuple[np.ndarray, float]]:
    """Each cell's stratum, and the largest Q, before the first split and after each. ``position`` is [cell, 2]."""
    labels, variances = np.zeros(len(series), dtype=int), [stratum_variance(series)]
    while True:
        progress.check()
        yield labels.copy(), max(variances)
        if max(variances) == 0:
            return
        widest = int(np.argmax(variances))
        members = np.flatnonzero(labels == widest)
        own = position[members]
        quarter = (own > (own.min(axis=0) + own.max(axis=0)) / 2) @ [2, 1]
        first, *others = (members[quarter == number] for number in np.unique(quarter))
        variances[widest] = stratum_variance(series[first]) if others else 0.0  # stations in one place cannot be split
        for cells in others:
            labels[cells] = len(variances)
            variances.append(stratum_variance(series[cells]))


def knee(curve: np.ndarray) -> int:
    """The L-method, equation 9: the index of the last point on the left of the best two straight lines."""

    def rmse(y: np.ndarray) -> float:
        x = np.arange(y.size)
        return float(np.sqrt(np.mean((np.polyval(np.polyfit(x, y, 1), x) - y) ** 2)))

    b = curve.size
    return (
        min(range(2, b - 1), key=lambda c: (c - 1) / (b - 1) * rmse(curve[:c]) + (b - c) / (b - 1) * rmse(curve[c:]))
        - 1
    )


def principal_scores(series: np.ndarray) -> np.ndarray:
    """[cell, component], for the fewest components that keep 90% of the variance between cells."""
    centred = series - series.mean(axis=0, dtype=float).astype(series.dtype)
    is_tall = centred.shape[0] > centred.shape[1]
    sizes, directions = np.linalg.eigh(
        (product(centred.T, centred) if is_tall else product(centred, centred.T)).astype(float)
    )
    sizes, directions = np.maximum(sizes[::-1], 0.0), directions[:, ::-1]
    count = int(np.searchsorted(np.cumsum(sizes), _KEPT_VARIANCE * sizes.sum())) + 1
    kept = directions[:, :count] if is_tall else directions[:, :count] * np.sqrt(sizes[:count])
    return product(centred, kept.astype(series.dtype)) if is_tall else kept.astype(series.dtype)


def centres_of(points: np.ndarray, labels: np.ndarray, count: int) -> np.ndarray:
    from scipy import sparse

    members = sparse.csc_matrix(
        (np.ones(labels.size, points.dtype), labels, np.arange(labels.size + 1)), (count, labels.size)
    )
    return (members @ points) / np.maximum(np.bincount(labels, minlength=count), 1).astype(points.dtype)[:, None]


def _lloyd(points: np.ndarray, centres: np.ndarray, rounds: int) -> tuple[float, np.ndarray, np.ndarray]:
    """The sum of squares, the labels and the centres."""
    lengths, labels = np.einsum("pk,pk->p", points, points), np.full(len(points), -1)
    for _ in range(rounds):
        apart = product(points, -2 * centres.T)
        apart += np.einsum("ck,ck->c", centres, centres)
        nearest = apart.argmin(axis=1)
        own = apart[np.arange(len(points)), nearest] + lengths
        for empty in np.flatnonzero(np.bincount(nearest, minlength=len(centres)) == 0):
            farthest = own.argmax()
            nearest[farthest], own[farthest] = empty, 0.0
        is_settled, labels = (nearest == labels).all(), nearest
        centres = centres_of(points, labels, len(centres))
        if is_settled:
            break
    return float(own.sum(dtype=float)), labels, centres


class KMeans:
    """Lloyd's algorithm from k-means++ starts."""

    def __init__(self, points: np.ndarray, restarts: int, rng: np.random.Generator) -> None:
        self._points, self._restarts, self._rng = points, restarts, rng

    def labels(self, count: int, progress: Progress) -> np.ndarray:
        sample = self._points[self._rng.permutation(len(self._points))[: max(_MOST_IN_RESTARTS, 3 * count)]]
        lengths, runs = np.einsum("pk,pk->p", sample, sample), np.arange(self._restarts)
        # All restarts draw their starts together: [restart, point].
        chosen, apart = np.empty((runs.size, count), dtype=int), np.full((runs.size, len(sample)), np.inf)
        for number in range(count):
            odds = np.cumsum(apart if number else np.ones(apart.shape), axis=1)
            chosen[:, number] = (odds < self._rng.random((runs.size, 1)) * odds[:, -1:]).sum(axis=1)
            new = chosen[:, number]
            apart = np.minimum(
                apart, np.maximum(lengths + lengths[new, None] - 2 * product(sample[new], sample.T), 0.0)
            )
        tries = []
        for starts in chosen:
            progress.check()
            tries.append(_lloyd(sample, sample[starts], 12))
        best = min(tries, key=lambda tried: tried[0])[2]
        return np.unique(_lloyd(self._points, best, 60)[1], return_inverse=True)[1]


def cluster_indices(points: np.ndarray, labels: np.ndarray) -> tuple[float, float]:
    """Davies and Bouldin's index (lower is better), and Caliński and Harabasz's (higher is better)."""
    sizes = np.bincount(labels)
    centres = centres_of(points.astype(float), labels, sizes.size)
    off = np.linalg.norm(points - centres[labels], axis=1)
    scatter, apart = np.bincount(labels, off) / sizes, np.linalg.norm(centres[:, None] - centres, axis=2)
    davies_bouldin = ((scatter[:, None] + scatter) / np.where(apart > 0, apart, np.inf)).max(axis=1).mean()
    between = sizes @ ((centres - points.mean(axis=0, dtype=float)) ** 2).sum(axis=1) / max(sizes.size - 1, 1)
    return float(davies_bouldin), float(between * (labels.size - sizes.size) / max((off**2).sum(), 1e-300))
