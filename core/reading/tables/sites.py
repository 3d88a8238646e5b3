"""Sites: a second table, which says where the series of the first are."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable

import numpy as np

from ...errors import ChdError
from ...progress import Progress
from ...series.labels import label_of
from ...wording import listing
from .column_names import coordinate_column, plain_name
from .noted_place import Place
from .plain import read_plain_table


@dataclass(frozen=True)
class SiteTable:
    """Places in degrees, with fields of which one should hold the names of the series."""

    columns: Mapping[str, Sequence[Any]]
    lat: Sequence[float]
    lon: Sequence[float]

    @classmethod
    def from_columns(
        cls, columns: Mapping[str, Sequence[Any]], numbers: Callable[[str], np.ndarray] | None = None
    ) -> SiteTable:
        """From columns of which two are named as latitude and longitude.

        ``numbers`` gives the values of a named column, for a caller that knows its decimal mark.
        """
        lat_name = coordinate_column(columns, "lat")
        lon_name = coordinate_column(columns, "lon")
        if lat_name is None or lon_name is None:
            raise ChdError(
                f"The sites have no columns lat and lon, only {listing(columns)}; add them to what `SITES` gives."
            )
        try:
            lat = numbers(lat_name) if numbers else _as_degrees(columns[lat_name])
            lon = numbers(lon_name) if numbers else _as_degrees(columns[lon_name])
        except (TypeError, ValueError) as error:
            raise ChdError(
                f"In `SITES`, {lat_name} and {lon_name} are not all numbers; give decimal degrees."
            ) from error
        fields = {name: column for name, column in columns.items() if name not in (lat_name, lon_name)}
        return cls(fields, lat.tolist(), lon.tolist())


def place_series(
    names: Sequence[str], sites: Any, site_field: str, decimal: str, progress: Progress
) -> dict[str, Place]:
    """The place of each series whose name is among the sites. Names match as ``label_of`` spells them.

    ``sites`` is a ``SiteTable``, a table's path, a DataFrame, or a mapping from name to (latitude, longitude).
    """
    table = _as_site_table(sites, decimal, progress)
    site_names = table.columns[_name_field(table, site_field, names)]
    series_labels = {label_of(name) for name in names}

    place_of_label: dict[str, Place] = {}
    unused = []
    for site_name, lat, lon in zip(site_names, table.lat, table.lon):
        label = _site_label(site_name)
        if label not in series_labels:
            unused.append(site_name)
        elif np.isfinite(lat) and np.isfinite(lon):
            place = Place(lat, lon)
            if place_of_label.get(label, place) != place:
                raise ChdError(f"There are several places for {label} in `SITES`; keep one.")
            place_of_label[label] = place
    if unused:
        progress.info(f"Sites without a series: {listing(unused)}.")
    return {name: place_of_label[label_of(name)] for name in names if label_of(name) in place_of_label}


def _as_site_table(sites: Any, decimal: str, progress: Progress) -> SiteTable:
    if isinstance(sites, SiteTable):
        return sites
    if isinstance(sites, (str, os.PathLike)):
        table = read_plain_table(Path(sites).expanduser(), decimal, progress)
        columns = {name: table.texts(name) for name in table.header if name}
        return SiteTable.from_columns(columns, table.numbers)
    if hasattr(sites, "reset_index"):  # a DataFrame, whose index may hold the names
        frame = sites.reset_index()
        return SiteTable.from_columns({str(name): column.tolist() for name, column in frame.items()})
    if isinstance(sites, Mapping):
        return SiteTable(
            columns={"name": list(sites)},
            lat=[place[0] for place in sites.values()],
            lon=[place[1] for place in sites.values()],
        )
    raise ChdError("Cannot read the sites; give a table's path, a DataFrame, or a mapping from name to (lat, lon).")


def _as_degrees(values: Sequence[Any]) -> np.ndarray:
    """Numbers, or text with either decimal mark, as floats. An angle has no thousands, so a comma is decimal."""
    with_points = [value.replace(",", ".") if isinstance(value, str) else value for value in values]
    return np.array(with_points, dtype=float)


def _name_field(table: SiteTable, site_field: str, series_names: Sequence[str]) -> str:
    """The field that holds the names of the series: ``site_field`` if it is given, or else the one with most."""
    fields = list(table.columns)
    if site_field:
        fields = [field for field in fields if field.casefold() == site_field.casefold()]
        if not fields:
            raise ChdError(
                f"The sites have no field {site_field}; set `SITE_FIELD` to one of {listing(table.columns)}."
            )
    series_labels = {label_of(name) for name in series_names}
    match_counts = {}
    for field in fields:
        site_labels = {_site_label(value) for value in table.columns[field]}
        match_counts[field] = len(site_labels & series_labels)
    if not any(match_counts.values()):
        raise ChdError(
            f"No name in `SITES` matches a series ({listing(series_names)}); "
            "set `SITE_FIELD` to the field that holds these names."
        )
    return max(fields, key=lambda field: match_counts[field])


def _site_label(value: object) -> str:
    return label_of(plain_name(str(value)))
