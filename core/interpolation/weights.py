"""The weights of nearest-neighbour, inverse-distance and kriging interpolation.

The equations are numbered as in Yang and Reindl 2015.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..correlation.models import Curve
from ..geodesy import distance_km, unit_vectors
from ..progress import Progress

#: Beyond these, farther sites change little. A few are kept for "nearest", since the search is on a sphere.
NEIGHBOURS = {"nearest": 4, "idw": 200, "kriging": 40}
#: Sites in one place are then alike but not identical, so that the system stays solvable.
_LEAST_NUGGET = 1e-7
_SAME_PLACE_KM = 1e-3
_MOST_TABULATED = 700


@dataclass(frozen=True)
class Weights:
    #: [target, neighbour]
    sites: np.ndarray
    weights: np.ndarray
    #: By the curve, as a share of a site's variance (equation 15); NaN without a curve.
    variance: np.ndarray
    nearest_km: np.ndarray

    def of(self, values: np.ndarray) -> np.ndarray:
        """Equation 10, for one value at each site."""
        return (self.weights * values[self.sites]).sum(axis=1)

    def of_series(self, values: np.ndarray) -> np.ndarray:
        """From [step, site] to [step, target]."""
        from scipy import sparse

        ends = np.arange(0, self.sites.size + 1, self.sites.shape[1])
        matrix = sparse.csr_matrix((self.weights.ravel(), self.sites.ravel(), ends), (len(self.sites), values.shape[1]))
        return np.asarray(matrix @ values.T).T


class Sites:
    """Known places. Kriging is simple, or with ``unknown_mean`` ordinary."""

    def __init__(
        self, lat: np.ndarray, lon: np.ndarray, curve: Curve | None = None, unknown_mean: bool = False
    ) -> None:
        self.lat, self.lon, self.curve, self._unknown_mean = lat, lon, curve, unknown_mean

    @cached_property
    def _table_km(self) -> np.ndarray:
        return distance_km(self.lat[:, None], self.lon[:, None], self.lat, self.lon)

    def _between_km(self, sites: np.ndarray) -> np.ndarray:
        if self.lat.size <= _MOST_TABULATED:
            return self._table_km[sites[:, :, None], sites[:, None, :]]
        pairs, index = np.unique(sites[:, :, None] * self.lat.size + sites[:, None, :], return_inverse=True)
        one, other = np.divmod(pairs, self.lat.size)
        return distance_km(self.lat[one], self.lon[one], self.lat[other], self.lon[other])[index].reshape(
            *sites.shape, -1
        )

    def neighbours(
        self,
        lat: np.ndarray,
        lon: np.ndarray,
        count: int,
        among: np.ndarray | None = None,
        but: np.ndarray | None = None,
    ) -> np.ndarray:
        """[target, neighbour], from the sites ``among``, leaving out one site for each target with ``but``."""
        from scipy.spatial import cKDTree

        among = np.arange(self.lat.size) if among is None else among
        count = min(count + (but is not None), among.size)
        found = cKDTree(unit_vectors(self.lat[among], self.lon[among])).query(unit_vectors(lat, lon), count)[1]
        sites = among[found.reshape(len(lat), count)]
        if but is not None:
            sites = np.take_along_axis(sites, np.argsort(sites == but[:, None], axis=1, kind="stable"), axis=1)[:, :-1]
        return np.sort(sites, axis=1)

    def weights(self, method: str, lat: np.ndarray, lon: np.ndarray, sites: np.ndarray, progress: Progress) -> Weights:
        """For targets and their neighbours."""
        parts = [self._weights(method, lat[some], lon[some], sites[some]) for some in _batches(sites, progress)]
        return Weights(sites, *(np.concatenate(arrays) for arrays in zip(*parts)))

    def _weights(self, method: str, lat: np.ndarray, lon: np.ndarray, sites: np.ndarray) -> tuple[np.ndarray, ...]:
        apart_km = distance_km(lat[:, None], lon[:, None], self.lat[sites], self.lon[sites])
        nearest_km, variance = apart_km.min(axis=1), np.full(len(sites), np.nan)
        closest = apart_km < nearest_km[:, None] + _SAME_PLACE_KM
        weights = closest if method == "nearest" else np.maximum(apart_km, _SAME_PLACE_KM) ** -2.0  # 11; 12 and 13
        weights = weights / weights.sum(axis=1, keepdims=True)
        if self.curve:
            is_shared = bool((sites == sites[0]).all())
            between, to_target = self.curve(self._between_km(sites[:1] if is_shared else sites)), self.curve(apart_km)
            diagonal = np.arange(sites.shape[1])
            between[:, diagonal, diagonal] = 1.0 + _LEAST_NUGGET
            if method == "kriging":
                weights = self._solve(between, to_target)
            pooled = np.einsum("tij,tj->ti", np.broadcast_to(between, (*sites.shape, diagonal.size)), weights)
            variance = np.maximum(1.0 + (weights * (pooled - 2 * to_target)).sum(axis=1), 0.0)
        at_site = nearest_km < _SAME_PLACE_KM
        weights[at_site], variance[at_site] = (closest / closest.sum(axis=1, keepdims=True))[at_site], 0.0
        return weights, variance, nearest_km

    def _solve(self, between: np.ndarray, to_target: np.ndarray) -> np.ndarray:
        """Equation 18; for an unknown mean, with the weights bound to sum to one."""
        count = to_target.shape[1]
        if self._unknown_mean:
            between = np.pad(between, ((0, 0), (0, 1), (0, 1)), constant_values=1.0)
            between[:, -1, -1], to_target = 0.0, np.pad(to_target, ((0, 0), (0, 1)), constant_values=1.0)
        if len(between) == 1:
            return np.linalg.solve(between[0], to_target.T).T[:, :count]
        return np.linalg.solve(between, to_target[..., None])[:, :count, 0]

    def at(self, method: str, lat: np.ndarray, lon: np.ndarray, progress: Progress) -> Weights:
        return self.weights(method, lat, lon, self.neighbours(lat, lon, NEIGHBOURS[method]), progress)

    def leaving_one_out(self, method: str, progress: Progress) -> Weights:
        """Each site from the others."""
        sites = self.neighbours(self.lat, self.lon, NEIGHBOURS[method], but=np.arange(self.lat.size))
        return self.weights(method, self.lat, self.lon, sites, progress)


def _batches(sites: np.ndarray, progress: Progress) -> Iterator[slice]:
    size = max(1, 1_000_000 // sites.shape[1] ** 2)
    for start in range(0, len(sites), size):
        yield slice(start, start + size)
        progress.update(min(1.0, (start + size) / len(sites)))
