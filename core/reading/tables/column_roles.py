"""What the columns beside a table's times are for, as far as their names and their cells tell."""

from __future__ import annotations

import re
from dataclasses import dataclass

from .column_values import has_units_in_cells
from .numbers import is_missing
from .station_names import axis_column, is_id_name, is_station_name, may_name_station
from .table import Table
from .time_columns import TimedTable

#: The whole name of a column that names stations whatever it holds: "station", "STN", "site_id", "Station no".
_SURELY_STATION = re.compile(r"(station|stn|site)([_ ]?(id|name|code|no|nr))?", re.IGNORECASE)
#: The whole name of a column that gives the units of each row's value.
_UNITS_NAME = re.compile(r"units?|uom|einheit|eenheid|enhet|unité|unidad", re.IGNORECASE)
#: A reading, which no id is: "4.5", "4,5"; but not "260.0", as a spreadsheet may write the id 260.
_FRACTION = re.compile(r"-?\d*[.,]\d*[1-9]\d*")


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
    #: Those of ``others`` with a name such as "id" and one value throughout, which may be the station's.
    constant_ids: list[str]
    #: The column that the user says names the stations, if the table has it.
    site_field: str | None
    #: The column that gives each row's units, if there is one.
    units: str | None


def column_roles(timed: TimedTable, site_field: str) -> ColumnRoles:
    table = timed.table
    lat = axis_column(table.header, "lat")
    lon = axis_column(table.header, "lon")
    taken = {"", lat, lon, *timed.time_columns}
    others = [name for name in dict.fromkeys(table.header) if name not in taken]
    plain_numeric = set(table.numeric_columns())
    numeric = {name for name in others if name in plain_numeric or has_units_in_cells(table, name)}
    site_column = table.find(site_field) if site_field else None
    return ColumnRoles(
        lat=lat,
        lon=lon,
        others=others,
        numeric=numeric,
        stations=[name for name in others if name == site_column or _names_stations(table, name, name in numeric)],
        constant_ids=[name for name in others if may_name_station(name) and _is_constant(table, name)],
        site_field=site_column,
        units=next((name for name in others if _UNITS_NAME.fullmatch(name) and name not in numeric), None),
    )


def _names_stations(table: Table, name: str, is_numeric: bool) -> bool:
    if _SURELY_STATION.fullmatch(name):
        # Numbers under a bare "site" are the readings at the site.
        return not (name.lower() == "site" and is_numeric)
    if not is_station_name(name):
        return False
    cells = set(table.column(table.position(name)))
    if any(is_missing(text) or _FRACTION.fullmatch(text) for text in cells):
        return False
    return is_id_name(name) or not is_numeric or len(cells) == 1


def _is_constant(table: Table, name: str) -> bool:
    cells = set(table.column(table.position(name)))
    return table.row_count > 1 and len(cells) == 1 and not is_missing(cells.pop())
