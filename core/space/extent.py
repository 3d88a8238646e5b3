"""A box of latitudes and longitudes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..errors import ChdError

#: About a metre: keeps a cell centre that lies on the edge inside, whatever the rounding.
_SLACK_DEGREES = 1e-5


@dataclass(frozen=True)
class Extent:
    """A box of latitudes and longitudes, in degrees on WGS84.

    A cell belongs to the box if its centre lies inside it or on its edge.

    Parameters
    ----------
    south, north : float
        The lowest and the highest latitude, in degrees north.
    west, east : float
        The longitudes of the two sides, in degrees east. The box runs eastward from ``west`` to ``east``.
        They may count from -180 or from 0, whichever the data does.

    Raises
    ------
    ChdError
        If ``south`` is greater than ``north``, or a side is not a finite number.

    Examples
    --------
    The North Sea:

    >>> print(Extent(south=51, north=61, west=-4, east=9))
    latitude 51 to 61, longitude -4 to 9

    Two ways to write one box across the antimeridian:

    >>> Extent(south=-20.0, north=-10.0, west=170.0, east=-170.0).width
    20.0
    >>> Extent(south=-20.0, north=-10.0, west=170.0, east=190.0).width
    20.0
    """

    south: float
    north: float
    west: float
    east: float

    def __post_init__(self) -> None:
        is_finite = np.isfinite([self.south, self.north, self.west, self.east]).all()
        if not is_finite or self.south > self.north:
            raise ChdError(f"The extent ({self}) is not a box; give `EXTENT` in degrees, with south below north.")

    @property
    def width(self) -> float:
        """The degrees of longitude from the west side eastward to the east side."""
        span = self.east - self.west
        if span >= 0:
            return span
        return span % 360.0

    def contains(self, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
        """Say which places lie in the box or on its edge.

        Parameters
        ----------
        lat, lon : numpy.ndarray
            Latitudes and longitudes in degrees, of shapes that broadcast together.

        Returns
        -------
        numpy.ndarray of bool
            False also where a latitude or longitude is NaN.
        """
        in_latitude = (lat >= self.south - _SLACK_DEGREES) & (lat <= self.north + _SLACK_DEGREES)
        from_west_side = (lon - self.west + _SLACK_DEGREES) % 360.0
        in_longitude = from_west_side <= self.width + 2 * _SLACK_DEGREES
        return in_latitude & in_longitude

    def __str__(self) -> str:
        return f"latitude {self.south:g} to {self.north:g}, longitude {self.west:g} to {self.east:g}"


#: The "Europe box": the region of interest of Majid's thesis (2023, section 4.3.3).
EUROPE = Extent(south=36.25, north=69.25, west=-6.75, east=32.5)
