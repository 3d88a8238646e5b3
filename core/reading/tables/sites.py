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
from .column_names import plain_name
from .column_values import degrees_in
from .places_in_text import Place, whole_degrees
from .plain import read_plain_table
from .station_names import coordinate_columns, is_station_name
from .table import Table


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
        names = coordinate_columns(columns)
        if names is None:
            raise ChdError(
                f"The sites have no columns lat and lon, only {listing(columns)}; add them to what `SITES` gives."
            )
        lat_name, lon_name = names
        try:
            lat = numbers(lat_name) if numbers else _as_degrees(columns[lat_name])
            lon = numbers(lon_name) if numbers else _as_degrees(columns[lon_name])
        except (TypeError, ValueError) as error:
            raise ChdError(
                f"In `SITES`, {lat_name} and {lon_name} are not all numbers; give decimal degrees."
            ) from error
        fields = {name: column for name, column in columns.items() if name not in (lat_name, lon_name)}
        return cls(fields, lat.tolist(), lon.tolist())

    @classmethod
    def from_table(cls, table: Table) -> SiteTable:
        columns = {name: table.texts(name) for name in table.header if name}
        return cls.from_columns(columns, lambda name: degrees_in(table, name))

    @property
    def labels(self) -> set[str]:
        """All that its fields hold, as ``label_of`` spells it."""
        return {_site_label(value) for column in self.columns.values() for value in column}


def place_series(
    aliases_of: Mapping[str, Sequence[str]], table: SiteTable, site_field: str, progress: Progress
) -> dict[str, Place]:
    """The place of each series that is among the sites. Names match as ``label_of`` spells them.

    ``aliases_of`` has each series' name, and what else its station is called. That counts if no name matches.
    """
    own_labels = {name: [label_of(name)] for name in aliases_of}
    alias_labels = {name: [label_of(alias) for alias in aliases] for name, aliases in aliases_of.items()}
    for labels_of in (own_labels, alias_labels):
        series_labels = {label for labels in labels_of.values() for label in labels}
        field = _name_field(table, site_field, series_labels)
        if field is not None:
            place_of_label = _places_by_label(table, field, series_labels, progress)
            return {
                name: place_of_label[label]
                for name, labels in labels_of.items()
                for label in reversed(labels)  # so that the first one counts
                if label in place_of_label
            }
    raise ChdError(
        f"No name in `SITES` matches a series ({listing(aliases_of)}); "
        "set `SITE_FIELD` to the field that holds these names."
    )


def _places_by_label(table: SiteTable, field: str, wanted: set[str], progress: Progress) -> dict[str, Place]:
    """Of several places that lie together, as in a station's history, the last counts."""
    place_of_label: dict[str, Place] = {}
    unused = []
    for site_name, lat, lon in zip(table.columns[field], table.lat, table.lon):
        label = _site_label(site_name)
        if label not in wanted:
            unused.append(site_name)
        elif np.isfinite(lat) and np.isfinite(lon):
            place = Place(lat, lon)
            if not place.is_near(place_of_label.get(label, place)):
                raise ChdError(f"There are several places for {label} in `SITES`; keep one.")
            place_of_label[label] = place
    if unused:
        progress.info(f"Sites without a series: {listing(unused)}.")
    return place_of_label


def as_site_table(sites: Any, decimal: str, progress: Progress) -> SiteTable:
    """``sites`` is a ``SiteTable``, a table's path, a DataFrame, or a mapping from name to (latitude, longitude)."""
    if isinstance(sites, SiteTable):
        return sites
    if isinstance(sites, (str, os.PathLike)):
        return SiteTable.from_table(read_plain_table(Path(sites).expanduser(), decimal, progress))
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
    """Numbers, or angles as text with either decimal mark, as floats."""
    return np.array([_degrees(value) if isinstance(value, str) else value for value in values], dtype=float)


def _degrees(text: str) -> float:
    angle = whole_degrees(text)
    return float(text.replace(",", ".")) if angle is None else angle


def _name_field(table: SiteTable, site_field: str, series_labels: set[str]) -> str | None:
    """``site_field`` if it is given, or else the field with most of these labels. None if it holds none of them."""
    fields = list(table.columns)
    if site_field:
        fields = [field for field in fields if field.casefold() == site_field.casefold()]
        if not fields:
            raise ChdError(
                f"The sites have no field {site_field}; set `SITE_FIELD` to one of {listing(table.columns)}."
            )
    match_counts = {}
    for field in fields:
        site_labels = {_site_label(value) for value in table.columns[field]}
        match_counts[field] = len(site_labels & series_labels)
    if not any(match_counts.values()):
        return None
    # The stations 1, 2 and 3 also match a field that numbers the rows.
    return max(fields, key=lambda field: (match_counts[field], is_station_name(field)))


def _site_label(value: object) -> str:
    return label_of(plain_name(str(value)))
