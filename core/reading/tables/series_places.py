"""Where each series is: from SITES, or else from its table, or else from a list of sites that lies beside it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...errors import ChdError
from ...progress import Progress, muted
from ...space.stations import Stations
from ...wording import listing
from .places_in_text import Place
from .sites import SiteTable, place_series
from .station_names import is_station_name, may_name_station
from .table import Table
from .table_series import Piece

#: The user needs to see more of the series without a place than other messages list.
_MOST_UNPLACED_SHOWN = 40
_NOWHERE = Place(np.nan, np.nan)


def stations_of(
    names: list[str],
    pieces: Sequence[Piece],
    sites: SiteTable | None,
    site_field: str,
    site_lists: Sequence[Table],
    progress: Progress,
) -> Stations:
    """The named series with their places. ``site_lists`` are the tables of places among the input's files."""
    aliases_of: dict[str, list[str]] = {name: [] for name in names}
    for piece in pieces:
        aliases_of[piece.name] += piece.aliases

    if sites is not None:
        place_of = place_series(aliases_of, sites, site_field, progress)
    else:
        place_of = {piece.name: piece.place for piece in pieces if piece.place}
        lacking = {name: aliases for name, aliases in aliases_of.items() if name not in place_of}
        place_of.update(_places_in_lists(lacking, site_lists, progress))

    unplaced = [name for name in names if name not in place_of]
    if place_of and unplaced:
        progress.warn(f"No place is known for {listing(unplaced, _MOST_UNPLACED_SHOWN)}.")
    places = [place_of.get(name, _NOWHERE) for name in names]
    lat = np.array([place.lat for place in places], dtype=float)
    lon = np.array([place.lon for place in places], dtype=float)
    return Stations(names, lat, lon)


def _places_in_lists(
    aliases_of: Mapping[str, Sequence[str]], site_lists: Sequence[Table], progress: Progress
) -> dict[str, Place]:
    """The places that the lists give. Nobody asked for them, so a list that does not serve is no fault."""
    place_of: dict[str, Place] = {}
    used = []
    for table in site_lists if aliases_of else ():
        try:
            found = place_series(aliases_of, _naming_fields_of(table), "", muted(progress))
        except ChdError:
            continue
        on_globe = {name: place for name, place in found.items() if abs(place.lat) <= 90 and abs(place.lon) <= 360}
        if on_globe:
            place_of.update(on_globe)
            used.append(table.name)
    if used:
        progress.info(f"Places are taken from {listing(used)}.")
    return place_of


def _naming_fields_of(table: Table) -> SiteTable:
    """The sites without their measures, since a height of 260 m would match the station 260."""
    sites = SiteTable.from_table(table)
    measures = [name for name in table.numeric_columns() if not (is_station_name(name) or may_name_station(name))]
    return replace(sites, columns={name: cells for name, cells in sites.columns.items() if name not in measures})
