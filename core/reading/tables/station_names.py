"""The names under which tables give a station's id, its name and its coordinates."""

from __future__ import annotations

import re
from collections.abc import Iterable

from .column_names import coordinate_column, is_coordinate_name

#: All of these match a whole name as ``_squeezed`` spells it.
_STATION = r"(stations?|stn|sta|site|stasjon|estacion|estação|estacao|stazione|poste|location|loc|mast|buoy)"
_CODE = r"(id|ident|identifier|code|codigo|no|nr|num|numer|number|nummer|abbr|key|index|kennung)"
_NETWORK = r"(wmo|icao|wban|usaf|wigos|ghcn|coop|climate|midas|bureauofmeteorology)"
#: "STATIONS_ID", "Station no.", "NUM_POSTE", "STAID", "WMO", "Climate ID".
_ID = re.compile(
    rf"""
      {_NETWORK}? {_STATION} {_CODE} | {_CODE} {_STATION} | {_NETWORK} {_CODE}
    | wmo | icao | usaf | wban | stn | stid | fmisid | idema | indicativo | codigo
    """,
    re.VERBOSE,
)
#: "Station", "Stationsname", "observation_station".
_NAME = re.compile(
    rf"""
      (observation|weather|met)? (station|site|stasjon|estacion|estação|estacao|stazione)
    | {_STATION} (name|namn|naam) | nomusuel | havaintoasema
    """,
    re.VERBOSE,
)
#: These may also number rows, or name something else.
_PERHAPS_STATION = re.compile(r"srcid|sourceid|id|name|location")

_IN_BRACKETS = re.compile(r"\([^)]*\)|\[[^\]]*\]")
#: What may stand before a coordinate's name: the "Geogr." of "Geogr.Breite".
_BEFORE_COORDINATE = re.compile(r"^(geogr?|station|stn|site|decimal)[._ ]*")
_OTHER_COORDINATE_NAMES = {
    "lat": ("latitud", "latitudine", "breitengrad"),
    "lon": ("longitud", "longitudine", "längengrad"),
}


def is_id_name(name: str) -> bool:
    """Whether the name stands for a station's code."""
    return bool(_ID.fullmatch(_squeezed(name)))


def is_station_name(name: str) -> bool:
    """Whether the name stands for a station's code or for what it is called."""
    return is_id_name(name) or bool(_NAME.fullmatch(_squeezed(name)))


def may_name_station(name: str) -> bool:
    """Whether the name, such as a bare "id", stands for a station if its value is the same all through a file."""
    return bool(_PERHAPS_STATION.fullmatch(_squeezed(name)))


def names_axis(name: str, axis: str) -> bool:
    """Whether the name stands for the ``axis`` "lat" or "lon", with any remark: "Latitude (y)", "Geogr.Breite"."""
    bare = _BEFORE_COORDINATE.sub("", _IN_BRACKETS.sub("", name).strip().lower())
    return is_coordinate_name(bare, axis) or bare in _OTHER_COORDINATE_NAMES[axis]


def axis_column(names: Iterable[str], axis: str) -> str | None:
    """The first of the names that stands for this ``axis``, with a plain name before one that has remarks."""
    names = list(names)
    return coordinate_column(names, axis) or next((name for name in names if names_axis(name, axis)), None)


def coordinate_columns(names: Iterable[str]) -> tuple[str, str] | None:
    """The names of latitude and longitude; None unless there are both."""
    names = list(names)
    lat = axis_column(names, "lat")
    lon = axis_column(names, "lon")
    return (lat, lon) if lat and lon else None


def _squeezed(name: str) -> str:
    """Only the letters and digits outside brackets, in lower case."""
    return re.sub(r"[\W_]", "", _IN_BRACKETS.sub("", name)).lower()
