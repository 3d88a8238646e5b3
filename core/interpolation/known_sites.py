"""The places whose values are known, and finding those nearest to a target."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ..correlation.curves import Curve
from ..space.geodesy import distance_km, unit_vectors
from .weights import Correlations, Neighbourhoods

#: Added to each site's correlation with itself, so that kriging stays solvable when two sites share a place.
_LEAST_NUGGET = 1e-7
#: Up to this many sites, it is quickest to measure all pairs once and look them up.
_MOST_TABULATED = 700
#: An even sample of this many sites shows their spacing well enough.
_MOST_IN_SPACING = 2000
#: The nearest site on the sphere, where the search runs, may be only the second or third nearest on the ellipsoid.
_SPACING_NEIGHBOURS = 3


def even_sample(count: int, most: int) -> np.ndarray:
    """Every n-th index of ``count``, with n large enough to leave no more than ``most``."""
    return np.arange(0, count, 1 + count // most)


class Sites:
    """Places in degrees. With a ``curve`` of correlation against distance, their neighbourhoods can be kriged."""

    def __init__(self, lat: np.ndarray, lon: np.ndarray, curve: Curve | None = None) -> None:
        from scipy.spatial import cKDTree

        self.lat = lat
        self.lon = lon
        self.curve = curve
        self._tree = cKDTree(unit_vectors(lat, lon))

    def around(self, lat: np.ndarray, lon: np.ndarray, count: int) -> Neighbourhoods:
        """The ``count`` nearest sites of each target, or all sites if there are fewer."""
        return self._neighbourhoods(lat, lon, self._nearest(lat, lon, count))

    def leaving_out(self, sites: np.ndarray, count: int) -> Neighbourhoods:
        """Each of these sites as a target, with the ``count`` nearest of the other sites."""
        lat, lon = self.lat[sites], self.lon[sites]
        nearest = self._nearest(lat, lon, count + 1)
        # Where several sites share a place, a site need not be its own nearest.
        is_itself = nearest == sites[:, None]
        itself_last = np.argsort(is_itself, axis=1, kind="stable")
        others = np.take_along_axis(nearest, itself_last, axis=1)[:, :-1]
        return self._neighbourhoods(lat, lon, others)

    def spacing_km(self) -> np.ndarray:
        """From each site, or from a sample of many sites, to its nearest neighbour. NaN for a lone site."""
        if self.lat.size <= 1:
            return np.array([np.nan])
        sample = even_sample(self.lat.size, _MOST_IN_SPACING)
        return self.leaving_out(sample, _SPACING_NEIGHBOURS).apart_km.min(axis=1)

    def _nearest(self, lat: np.ndarray, lon: np.ndarray, count: int) -> np.ndarray:
        """Sites as [target, neighbour], the nearest first."""
        count = min(count, self.lat.size)
        _, sites = self._tree.query(unit_vectors(lat, lon), count)
        return sites.reshape(len(lat), count)

    def _neighbourhoods(self, lat: np.ndarray, lon: np.ndarray, sites: np.ndarray) -> Neighbourhoods:
        sites = np.sort(sites, axis=1)
        apart_km = distance_km(lat[:, None], lon[:, None], self.lat[sites], self.lon[sites])
        if self.curve is None:
            return Neighbourhoods(sites, apart_km, correlations=None)
        between = self.curve(self._between_km(sites))
        diagonal = np.arange(sites.shape[1])
        between[:, diagonal, diagonal] = 1.0 + _LEAST_NUGGET
        return Neighbourhoods(sites, apart_km, Correlations(to_target=self.curve(apart_km), between=between))

    def _between_km(self, sites: np.ndarray) -> np.ndarray:
        """The distances among each target's neighbours, as [target, neighbour, neighbour].

        Geodesics are slow and targets share most of their neighbours, so each pair of sites is measured only once.
        """
        site_count = self.lat.size
        if site_count <= _MOST_TABULATED:
            return self._all_pairs_km[sites[:, :, None], sites[:, None, :]]
        pair_numbers = sites[:, :, None] * site_count + sites[:, None, :]
        distinct_pairs, which_pair = np.unique(pair_numbers, return_inverse=True)
        one, other = np.divmod(distinct_pairs, site_count)
        distinct_km = distance_km(self.lat[one], self.lon[one], self.lat[other], self.lon[other])
        return distinct_km[which_pair].reshape(pair_numbers.shape)

    @cached_property
    def _all_pairs_km(self) -> np.ndarray:
        return distance_km(self.lat[:, None], self.lon[:, None], self.lat, self.lon)
