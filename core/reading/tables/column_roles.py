"""What the columns beside a table's times are for, as far as their names and their cells tell."""

from __future__ import annotations

import re
from dataclasses import dataclass

from .column_names import coordinate_column
from .time_columns import TimedTable

#: The whole name of a column that names stations: "station", "STN", "site_id", "Station no".
_STATION_NAME = re.compile(r"(station|stn|site)([_ ]?(id|name|code|no|nr))?", re.IGNORECASE)


@dataclass(frozen=True)
class ColumnRoles:
    """Column names, by role. Lists are in the order of the header."""

    lat: str | None
    lon: str | None
    #: All named columns that hold neither times nor coordinates.
    others: list[str]
    #: Those of ``others`` that are empty or mostly numbers.
    numeric: set[str]
    #: Those of ``others`` that name a station, and so are no series even if they hold numbers.
    stations: list[str]
    #: The column that the user says names the stations, if the table has it.
    site_field: str | None


def column_roles(timed: TimedTable, site_field: str) -> ColumnRoles:
    table = timed.table
    lat = coordinate_column(table.header, "lat")
    lon = coordinate_column(table.header, "lon")
    taken = {"", lat, lon, *timed.time_columns}
    others = [name for name in dict.fromkeys(table.header) if name not in taken]
    numeric = set(table.numeric_columns()).intersection(others)
    site_column = table.find(site_field) if site_field else None

    def names_stations(name: str) -> bool:
        if name == site_column:
            return True
        # Numbers under a bare "site" are the readings at the site.
        holds_readings = name.lower() == "site" and name in numeric
        return bool(_STATION_NAME.fullmatch(name)) and not holds_readings

    stations = [name for name in others if names_stations(name)]
    return ColumnRoles(lat=lat, lon=lon, others=others, numeric=numeric, stations=stations, site_field=site_column)
