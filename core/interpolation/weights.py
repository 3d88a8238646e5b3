"""The weights of nearest-neighbour, inverse-distance and kriging interpolation.

Each method estimates the value at a target as a weighted sum of the values at the sites around it. The equations are
numbered as in the network paper: "Solar irradiance monitoring network design using the variance quadtree algorithm"
(2015), doi:10.1186/s40807-014-0001-x. In them, 0 is the target, i and j are sites, d is a distance, and rho(d) is the
correlation at that distance.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

#: Places within a metre of each other count as one.
_SAME_PLACE_KM = 1e-3
#: The beta of equation 13, as the network paper chooses it.
_DISTANCE_POWER = 2.0


@dataclass(frozen=True)
class Correlations:
    """What a fitted curve says of some targets and their neighbours."""

    #: rho(d_0j), as [target, neighbour].
    to_target: np.ndarray
    #: rho(d_ij), as [target, neighbour, neighbour].
    between: np.ndarray

    def only(self, targets: np.ndarray) -> Correlations:
        return Correlations(self.to_target[targets], self.between[targets])

    def cut_off(self, absent: np.ndarray) -> Correlations:
        """With each ``absent`` [target, neighbour] correlated with itself alone, so that kriging gives it no weight."""
        if not absent.any():
            return self
        either_is_absent = absent[:, :, None] | absent[:, None, :]
        is_itself = np.eye(absent.shape[1], dtype=bool)
        return Correlations(
            to_target=np.where(absent, 0.0, self.to_target),
            between=np.where(either_is_absent & ~is_itself, 0.0, self.between),
        )


def nearest_weights(apart_km: np.ndarray) -> np.ndarray:
    """Equation 11, for [target, neighbour]: w_j = 1 for the nearest site, and 0 for the others.

    Sites that are equally near share the weight.
    """
    nearest_km = apart_km.min(axis=1, keepdims=True)
    is_nearest = apart_km < nearest_km + _SAME_PLACE_KM
    return _scaled_to_sum_one(np.where(is_nearest, 1.0, 0.0))


def inverse_distance_weights(apart_km: np.ndarray) -> np.ndarray:
    """Equations 12 and 13, for [target, neighbour]: w_j = d_0j^-2 / (sum over i of d_0i^-2)."""
    return _scaled_to_sum_one(np.maximum(apart_km, _SAME_PLACE_KM) ** -_DISTANCE_POWER)


def _scaled_to_sum_one(weights: np.ndarray) -> np.ndarray:
    """NaN for a target whose weights are all zero."""
    with np.errstate(invalid="ignore"):
        return weights / weights.sum(axis=1, keepdims=True)


def kriging_weights(correlations: Correlations, present: np.ndarray, mean_is_known: bool) -> np.ndarray:
    """The weights, as [target, neighbour], that give the least error variance from the ``present`` neighbours.

    Where the mean is known (simple kriging), they solve equation 18::

        sum over i of w_i rho(d_ij) = rho(d_0j),  for every j

    Where it is not (ordinary kriging, which the network paper names but does not use), they must sum to 1. What the
    simple weights lack of that is shared out by the weights m that best estimate the mean::

        sum over i of m_i rho(d_ij) = 1,  for every j
        ordinary w_j = w_j + (1 - sum of w) m_j / (sum of m)

    Both systems have the same matrix, so they are solved together.
    """
    correlations = correlations.cut_off(~present)
    ones = np.where(present, 1.0, 0.0)
    solutions = np.linalg.solve(correlations.between, np.stack([correlations.to_target, ones], axis=-1))
    simple = solutions[..., 0]
    if mean_is_known:
        return simple
    for_mean = solutions[..., 1]
    lacking = 1 - simple.sum(axis=1, keepdims=True)
    with np.errstate(invalid="ignore"):
        return simple + lacking * for_mean / for_mean.sum(axis=1, keepdims=True)


@dataclass(frozen=True)
class Neighbourhoods:
    """Some targets, each with its nearest sites."""

    #: Which site each neighbour is, as [target, neighbour].
    sites: np.ndarray
    #: d_0j, as [target, neighbour].
    apart_km: np.ndarray
    #: None without a fitted curve. Kriging and the error variance need one.
    correlations: Correlations | None

    def __len__(self) -> int:
        return len(self.sites)

    def only(self, targets: np.ndarray) -> Neighbourhoods:
        correlations = self.correlations.only(targets) if self.correlations else None
        return Neighbourhoods(self.sites[targets], self.apart_km[targets], correlations)

    def weights(self, method: str, present: np.ndarray | None = None) -> np.ndarray:
        """The weights as [target, neighbour], by "nearest", "idw", "kriging" (simple) or "ordinary_kriging".

        Only the neighbours that are ``present`` get a weight; by default all are. A target with none gets NaN. A target
        that lies on a site takes that site's value, whatever the method.
        """
        if present is None:
            present = np.ones(self.sites.shape, dtype=bool)
        apart_km = np.where(present, self.apart_km, np.inf)
        by_nearest = nearest_weights(apart_km)
        if method == "nearest":
            return by_nearest
        if method == "idw":
            weights = inverse_distance_weights(apart_km)
        else:
            weights = kriging_weights(self._fitted_correlations(), present, mean_is_known=method == "kriging")
        nearest_km = apart_km.min(axis=1, keepdims=True)
        is_on_a_site = nearest_km < _SAME_PLACE_KM
        has_no_neighbour = np.isinf(nearest_km)
        return np.where(is_on_a_site | has_no_neighbour, by_nearest, weights)

    def error_share(self, weights: np.ndarray) -> np.ndarray:
        """Each target's error variance under any weights, as a share of the variance at a site.

        This is equation 15, divided by that variance::

            share = 1 - 2 (sum over j of w_j rho(d_0j)) + (sum over i and j of w_i w_j rho(d_ij))

        A target that takes its value from a site in the same place has no error.
        """
        correlations = self._fitted_correlations()
        sums_over_i = np.einsum("tij,tj->ti", correlations.between, weights)
        share = 1.0 + (weights * (sums_over_i - 2 * correlations.to_target)).sum(axis=1)
        is_on_a_site = ((self.apart_km < _SAME_PLACE_KM) & (weights > 0)).any(axis=1)
        return np.where(is_on_a_site, 0.0, np.maximum(share, 0.0))

    def weighted_sum(self, weights: np.ndarray, values: np.ndarray) -> np.ndarray:
        """Equation 10: z_0 = sum over j of w_j z_j. From [site] to [target], or from [step, site] to [step, target].

        The weights become a sparse [target, site] matrix, so that no values are gathered for each neighbour.
        """
        from scipy import sparse

        neighbour_count = self.sites.shape[1]
        row_starts = np.arange(0, self.sites.size + 1, neighbour_count)
        shape = (len(self), values.shape[-1])
        matrix = sparse.csr_matrix((weights.ravel(), self.sites.ravel(), row_starts), shape)
        return np.asarray(matrix @ values.T).T

    def _fitted_correlations(self) -> Correlations:
        if self.correlations is None:
            raise ValueError("These sites were given no correlation curve.")
        return self.correlations
