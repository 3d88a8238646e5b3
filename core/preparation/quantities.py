"""Telling from names and units whether values are sunlight or the speed of the wind."""

from __future__ import annotations

import re
from dataclasses import dataclass

from ..series.source import Source
from ..series.units import is_irradiance, joules_per_square_metre, metres_per_second
from ..space.stations import Stations

#: Words for sunlight, and its names in ERA5, MERRA-2, SARAH, CMIP, GFS, ICON and WRF.
#: The shortest count only as words of their own.
_SOLAR_NAME = re.compile(
    r"""
    solar | short[ _-]?wave | irradia | insolation | global[ _]?radiation
    | ssrd | fdir | swgdn | dswrf | swdown | aswdi[rf]
    | (?<![a-z]) (pv|sis|rsds|ghi) (?![a-z])
    """,
    re.IGNORECASE | re.VERBOSE,
)
_SPEED_NAME = re.compile(r"wind[ _]?speed|wspd|sfcwind|gust|^(speed|ws|si|ff)(?![a-z])", re.IGNORECASE)


@dataclass(frozen=True)
class Quantity:
    """What a grid's variable, or one series of a table, says of itself."""

    #: How messages name it.
    label: str
    #: All its names.
    description: str
    units: str

    @property
    def has_sunlight_units(self) -> bool:
        return is_irradiance(self.units) or joules_per_square_metre(self.units) is not None

    @property
    def has_speed_units(self) -> bool:
        return metres_per_second(self.units) is not None

    @property
    def is_named_sunlight(self) -> bool:
        return is_solar_name(self.description)

    @property
    def may_be_sunlight(self) -> bool:
        return self.has_sunlight_units or (self.is_named_sunlight and not self.has_speed_units)

    @property
    def is_named_speed(self) -> bool:
        """Unlike a component of the wind, a speed is never negative."""
        return bool(_SPEED_NAME.search(self.description))


def is_solar_name(description: str) -> bool:
    return bool(_SOLAR_NAME.search(description))


def quantities_of(source: Source) -> list[Quantity]:
    """One for a grid, and one for each series of a table, whose columns may hold different things."""
    if not isinstance(source.places, Stations):
        return [Quantity(source.variable, source.description, source.units)]
    names = source.places.names
    # Columns that are named for what they hold speak for themselves. Those named for stations do not.
    names_tell = any(is_solar_name(name) or _SPEED_NAME.search(name) for name in names)
    quantities = []
    for name in names:
        description = name if names_tell else f"{source.description} {name}"
        own_units = source.offered[name].units if name in source.offered else ""
        quantities.append(Quantity(name, description, source.units or own_units))
    return quantities
