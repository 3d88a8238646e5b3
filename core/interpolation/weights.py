"""The weights of nearest-neighbour, inverse-distance and kriging interpolation.

The equations are numbered as in Yang and Reindl 2015.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..correlation.curves import Curve
from ..space.geodesy import distance_km, unit_vectors

#: Sites in one place are then alike but not identical, so that the system stays solvable.
_LEAST_NUGGET = 1e-7
_SAME_PLACE_KM = 1e-3
_MOST_TABULATED = 700


@dataclass(frozen=True)
class Neighbourhoods:
    """Some targets, each with its nearest sites."""

    #: [target, neighbour]
    sites: np.ndarray
    apart_km: np.ndarray
    curve: Curve | None
    #: [target, neighbour, neighbour]: correlations, where there is a curve.
    between: np.ndarray

    def only(self, targets: np.ndarray) -> Neighbourhoods:
        return replace(self, sites=self.sites[targets], apart_km=self.apart_km[targets], between=self.between[targets])

    def weights(self, method: str, present: np.ndarray | None = None) -> np.ndarray:
        """[target, neighbour], using the neighbours that are ``present``; NaN where none is.

        Beside nearest and idw, the method may be kriging (simple) or ordinary (for an unknown mean).
        """
        present = np.ones(self.sites.shape, dtype=bool) if present is None else present
        apart_km = np.where(present, self.apart_km, np.inf)
        nearest_km = apart_km.min(axis=1, keepdims=True)
        closest = apart_km < nearest_km + _SAME_PLACE_KM  # equation 11
        with np.errstate(invalid="ignore"):
            closest = closest / closest.sum(axis=1, keepdims=True)
            weights = np.maximum(apart_km, _SAME_PLACE_KM) ** -2.0  # equations 12 and 13
            weights = closest if method == "nearest" else weights / weights.sum(axis=1, keepdims=True)
        if self.curve and method in ("kriging", "ordinary"):
            weights = self._kriged(self.curve(apart_km), present, method == "ordinary")
        return np.where((nearest_km < _SAME_PLACE_KM) | np.isinf(nearest_km), closest, weights)

    def _kriged(self, to_target: np.ndarray, present: np.ndarray, sum_to_one: bool) -> np.ndarray:
        """Equation 18. An absent neighbour is cut off from the rest, and so gets no weight."""
        between = self.between
        if not present.all():
            between = between * (present[:, :, None] & present[:, None, :] | np.eye(present.shape[1], dtype=bool))
        simple, to_mean = np.moveaxis(np.linalg.solve(between, np.stack([to_target, present], axis=-1)), -1, 0)
        if not sum_to_one:
            return simple
        with np.errstate(invalid="ignore"):
            return simple + (1 - simple.sum(axis=1, keepdims=True)) * to_mean / to_mean.sum(axis=1, keepdims=True)

    def variance(self, weights: np.ndarray) -> np.ndarray:
        """Equation 15: the error variance of any weights, as a share of a site's variance. NaN without a curve."""
        if not self.curve:
            return np.full(len(weights), np.nan)
        pooled = np.einsum("tij,tj->ti", self.between, weights)
        share = np.maximum(1.0 + (weights * (pooled - 2 * self.curve(self.apart_km))).sum(axis=1), 0.0)
        return np.where(((self.apart_km < _SAME_PLACE_KM) & (weights > 0)).any(axis=1), 0.0, share)

    def combine(self, weights: np.ndarray, values: np.ndarray) -> np.ndarray:
        """Equation 10, from a value for each site, or from [step, site] to [step, target]."""
        from scipy import sparse

        ends = np.arange(0, self.sites.size + 1, self.sites.shape[1])
        matrix = sparse.csr_matrix((weights.ravel(), self.sites.ravel(), ends), (len(self.sites), values.shape[-1]))
        return np.asarray(matrix @ values.T).T


class Sites:
    """The places whose values are known."""

    def __init__(self, lat: np.ndarray, lon: np.ndarray, curve: Curve | None = None) -> None:
        from scipy.spatial import cKDTree

        self.lat, self.lon, self.curve = lat, lon, curve
        self._tree = cKDTree(unit_vectors(lat, lon))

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

    def around(self, lat: np.ndarray, lon: np.ndarray, count: int, but: np.ndarray | None = None) -> Neighbourhoods:
        """The ``count`` nearest sites of each target, leaving out one site for each with ``but``."""
        count = min(count + (but is not None), self.lat.size)
        sites = self._tree.query(unit_vectors(lat, lon), count)[1].reshape(len(lat), count)
        if but is not None:
            sites = np.take_along_axis(sites, np.argsort(sites == but[:, None], axis=1, kind="stable"), axis=1)[:, :-1]
        sites, between = np.sort(sites, axis=1), np.empty(len(lat))
        if self.curve:
            between, diagonal = self.curve(self._between_km(sites)), np.arange(sites.shape[1])
            between[:, diagonal, diagonal] = 1.0 + _LEAST_NUGGET
        apart_km = distance_km(lat[:, None], lon[:, None], self.lat[sites], self.lon[sites])
        return Neighbourhoods(sites, apart_km, self.curve, between)

    def leaving_out(self, sites: np.ndarray, count: int) -> Neighbourhoods:
        """Each of these sites as a target of the others."""
        return self.around(self.lat[sites], self.lon[sites], count, but=sites)

    def spacing_km(self) -> np.ndarray:
        """From each site, or from a sample of them, to its nearest neighbour."""
        some = np.arange(0, self.lat.size, 1 + self.lat.size // 2000)
        return (
            Sites(self.lat, self.lon).leaving_out(some, 3).apart_km.min(axis=1)
            if self.lat.size > 1
            else np.full(1, np.nan)
        )
