"""The places of a table's series."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..errors import ChdError
from .extent import Extent
from .geodesy import HALF_CIRCUMFERENCE_KM, unit_vectors
from .places import Places
from .window import Window


class Stations(Places):
    """A table's series, as one row of cells. A series without a place has NaN for it."""

    #: A place belongs to its nearest station within the stations' usual spacing, or within this.
    _LEAST_CATCHMENT_KM = 50.0

    def __init__(self, names: Sequence[str], lat: np.ndarray, lon: np.ndarray) -> None:
        if wrong := np.flatnonzero((np.abs(lat) > 90) | (np.abs(lon) > 360)).tolist():
            at = wrong[0]
            raise ChdError(f"{names[at]} is at latitude {lat[at]:g}, longitude {lon[at]:g}; give places in degrees.")
        super().__init__(lat[None, :], lon[None, :])
        self.names, self.placed = list(names), np.flatnonzero(~np.isnan(lat + lon))

    def __str__(self) -> str:
        return f"{self.size:,} series" + (f", {self.placed.size:,} placed ({self.extent})" if self.placed.size else "")

    def labels(self, cells: np.ndarray) -> list[str]:
        return [self.names[cell] for cell in cells]

    def require_placed(self) -> None:
        if not self.placed.size:
            raise ChdError(
                "The table does not say where its series are; set `SITES` to a layer or table of their places."
            )

    def cells_in(self, extent: Extent) -> np.ndarray:
        self.require_placed()
        return super().cells_in(extent)

    @property
    def extent(self) -> Extent:
        self.require_placed()
        return super().extent

    def locate(self, lat: ArrayLike, lon: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        from scipy.spatial import cKDTree

        self.require_placed()
        tree = cKDTree(unit_vectors(*self.centres(self.placed)) * HALF_CIRCUMFERENCE_KM / np.pi)
        spacing_km = np.median(tree.query(tree.data, 2)[0][:, 1]) if self.placed.size > 1 else 0.0
        apart_km, nearest = tree.query(np.nan_to_num(unit_vectors(lat, lon)) * HALF_CIRCUMFERENCE_KM / np.pi)
        return self.placed[nearest], (apart_km <= max(spacing_km, self._LEAST_CATCHMENT_KM)) & np.isfinite(
            np.add(lat, lon)
        )

    def window_around(self, cells: ArrayLike, reach_km: float) -> Window:
        return self.whole
