"""The sites that a portfolio may hold, and the limits on choosing among them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..errors import ChdError
from ..progress import Progress
from ..series.moments import Moments
from ..space.area import Mask, cells_within
from ..space.extent import Extent
from ..space.geodesy import distance_km
from ..space.places import Places
from ..wording import counted, listing

#: Stands for the cell of a candidate that has none.
OUTSIDE = -1
#: A site needs this share of the steps that the fullest site has. Filling more gaps would make it look steady.
_LEAST_PRESENT_SHARE = 0.9
#: No degree of latitude is shorter, so latitudes alone show that most sites are far enough apart.
_LEAST_KM_PER_DEGREE = 110


def candidate_cells(
    places: Places, lat: ArrayLike, lon: ArrayLike, extent: Extent | None, mask: Mask | None, progress: Progress
) -> np.ndarray:
    """Each point's cell, or ``OUTSIDE`` if it is outside the data, the extent or the mask."""
    cells, inside = places.locate(lat, lon)
    if extent or mask:
        inside &= np.isin(cells, cells_within(places, extent, mask))
    if not inside.any():
        raise ChdError(f"No candidate lies within both the data ({places.extent}) and the area; give some that do.")
    if not inside.all():
        progress.warn(f"Left out as outside the data or the area: {counted((~inside).sum(), 'candidate')}.")
    return np.where(inside, cells, OUTSIDE)


def existing_cells(places: Places, lat: ArrayLike, lon: ArrayLike) -> np.ndarray:
    """Each point's cell. Leaving an existing site out would change the answer, so one outside the data is refused."""
    cells, inside = places.locate(lat, lon)
    if not inside.all():
        outside = counted((~inside).sum(), "existing site lies", "existing sites lie")
        raise ChdError(f"{outside} outside the data ({places.extent}); give `EXISTING` only sites within it.")
    return cells


class SitePool:
    """The candidates and the existing sites together. A site is an index into ``cells``."""

    def __init__(
        self,
        places: Places,
        candidates: np.ndarray,
        existing: np.ndarray | None,
        min_mean: float | None,
        min_spacing_km: float | None,
    ) -> None:
        """``candidates`` and ``existing`` are cells."""
        if existing is None:
            existing = np.empty(0, dtype=int)
        self.cells = np.union1d(candidates[candidates != OUTSIDE], existing).astype(int)
        self.existing: list[int] = np.searchsorted(self.cells, existing).tolist()
        self._places = places
        self._is_candidate = np.isin(self.cells, candidates)
        self._min_mean = min_mean or 0.0
        self._min_spacing_km = min_spacing_km or 0.0
        self._lat, self._lon = places.centres(self.cells)
        self._too_close_by_site: dict[int, np.ndarray] = {}
        if min_spacing_km and np.isnan(self._lat).any():
            raise ChdError(
                "A least spacing needs the place of every series; "
                "set `SITES` to their places, or leave `MIN_SPACING_KM` unset."
            )

    def drop_poor_series(self, moments: Moments, progress: Progress) -> None:
        """Rule out the candidates whose series are constant or have many gaps, and refuse such an existing site."""
        is_full_enough = moments.count >= _LEAST_PRESENT_SHARE * moments.count.max()
        has_data = (moments.variance > 0) & is_full_enough
        if not has_data[self.existing].all():
            raise ChdError("An existing site's series is constant, or lacks over a tenth of the steps; remove it.")
        if not has_data.all():
            left_out = listing(self._places.labels(self.cells[~has_data]))
            progress.warn(f"Left out as constant, or for lacking over a tenth of the steps: {left_out}.")
        self._is_candidate &= has_data

    def qualifying(self, moments: Moments) -> np.ndarray:
        """Which sites are candidates with enough mean output, in the period of these moments."""
        return self._is_candidate & (moments.mean > 0) & (moments.mean >= self._min_mean)

    def free_beside(self, chosen: Sequence[int], allowed: np.ndarray) -> np.ndarray:
        """Which of the ``allowed`` sites are neither chosen nor existing, nor too close to a site that is."""
        is_free = allowed.copy()
        for site in [*self.existing, *chosen]:
            is_free[site] = False
            if self._min_spacing_km > 0:
                is_free[self._too_close_to(site)] = False
        return is_free

    def _too_close_to(self, site: int) -> np.ndarray:
        if site not in self._too_close_by_site:
            lat, lon = self._lat[site], self._lon[site]
            least_apart_km = np.abs(self._lat - lat) * _LEAST_KM_PER_DEGREE
            perhaps_close = np.flatnonzero(least_apart_km < self._min_spacing_km)
            apart_km = distance_km(lat, lon, self._lat[perhaps_close], self._lon[perhaps_close])
            self._too_close_by_site[site] = perhaps_close[apart_km < self._min_spacing_km]
        return self._too_close_by_site[site]
