"""The places of a table's series."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import ChdError
from .extent import Extent
from .geodesy import is_place, scaled_to_km, unit_vectors
from .places import Places
from .window import Window

#: However dense the stations are, or if there is only one, a place this near to a station lies within the data.
_LEAST_CATCHMENT_KM = 50.0


class Stations(Places):
    """A table's series, as one row of cells. A series whose place is unknown has NaN for its coordinates."""

    def __init__(self, names: Sequence[str], lat: np.ndarray, lon: np.ndarray) -> None:
        _require_degrees(names, lat, lon)
        super().__init__(lat[None, :], lon[None, :])
        self.names = list(names)
        #: The cells whose place is known.
        self.placed = np.flatnonzero(is_place(lat, lon))

    def __str__(self) -> str:
        if not self.placed.size:
            return f"{self.size:,} series"
        return f"{self.size:,} series, {self.placed.size:,} placed ({self.extent})"

    def labels(self, cells: np.ndarray) -> list[str]:
        return [self.names[cell] for cell in cells]

    def require_placed(self) -> None:
        """Refuse a table in which no series has a place."""
        if not self.placed.size:
            raise ChdError(
                "The table does not say where its series are; set `SITES` to a table of their names and places."
            )

    def cells_in(self, extent: Extent) -> np.ndarray:
        self.require_placed()
        return super().cells_in(extent)

    @property
    def extent(self) -> Extent:
        self.require_placed()
        return super().extent

    def locate(self, lat: ArrayLike, lon: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """For each place, the nearest station, and whether the place lies within that station's catchment.

        Distances are straight lines through a sphere, which rank stations as great circles do.
        """
        from scipy.spatial import cKDTree

        self.require_placed()
        station_lat, station_lon = self.centres(self.placed)
        tree = cKDTree(scaled_to_km(unit_vectors(station_lat, station_lon)))
        # The tree refuses NaN, so an unknown place is looked up as the Earth's centre and ruled out afterwards.
        targets = np.nan_to_num(unit_vectors(lat, lon))
        apart_km, nearest = tree.query(scaled_to_km(targets))
        is_within = (apart_km <= _catchment_km(tree)) & is_place(lat, lon)
        return self.placed[nearest], is_within

    def window_around(self, cells: ArrayLike, reach_km: float) -> Window:
        """All stations, since their order says nothing about where they are."""
        return self.whole


def _catchment_km(tree: Any) -> float:
    """How far a station stands for its surroundings: the median distance from a station to its nearest neighbour."""
    if tree.n == 1:
        return _LEAST_CATCHMENT_KM
    # Of the two nearest to each station, the first is the station itself.
    two_nearest_km, _ = tree.query(tree.data, k=2)
    spacing_km = np.median(two_nearest_km[:, 1])
    return max(spacing_km, _LEAST_CATCHMENT_KM)


def _require_degrees(names: Sequence[str], lat: np.ndarray, lon: np.ndarray) -> None:
    """Refuse coordinates that cannot be degrees, such as the metres of a projection."""
    impossible = np.flatnonzero((np.abs(lat) > 90) | (np.abs(lon) > 360))
    if impossible.size:
        first = int(impossible[0])
        raise ChdError(
            f"{names[first]} is at latitude {lat[first]:g}, longitude {lon[first]:g}, which is not on the globe; "
            "give places in degrees."
        )
