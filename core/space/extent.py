"""A box of latitudes and longitudes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..errors import ChdError

#: About a metre: keeps a cell centre that lies on the edge inside, whatever the rounding.
_SLACK_DEGREES = 1e-5


@dataclass(frozen=True)
class Extent:
    """In degrees. To cross the antimeridian, give ``west=170, east=-170`` or ``west=170, east=190``."""

    south: float
    north: float
    west: float
    east: float

    def __post_init__(self) -> None:
        if not (self.south <= self.north and np.isfinite([self.south, self.north, self.west, self.east]).all()):
            raise ChdError(f"`EXTENT` ({self}) is not a box; give south below north, in degrees.")

    @property
    def width(self) -> float:
        span = self.east - self.west
        return span if span >= 0 else span % 360.0

    def contains(self, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
        eastward = (lon - self.west + _SLACK_DEGREES) % 360.0
        in_latitude = (lat >= self.south - _SLACK_DEGREES) & (lat <= self.north + _SLACK_DEGREES)
        return in_latitude & (eastward <= self.width + 2 * _SLACK_DEGREES)

    def __str__(self) -> str:
        return f"latitude {self.south:g} to {self.north:g}, longitude {self.west:g} to {self.east:g}"


#: The thesis's region of interest (section 4.3.3).
EUROPE = Extent(south=36.25, north=69.25, west=-6.75, east=32.5)
