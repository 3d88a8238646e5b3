"""SITES: where the series of a table are."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import ChdError
from ...progress import Progress
from ...series.labels import label_of
from ...wording import listing
from .column_names import is_coordinate_name, plain_name
from .plain import read_plain_table


@dataclass(frozen=True)
class SiteTable:
    columns: Mapping[str, Sequence[Any]]
    lat: Sequence[float]
    lon: Sequence[float]

    @classmethod
    def from_columns(cls, columns: Mapping[str, Sequence[Any]], numbers: Any = None) -> SiteTable:
        """``numbers`` turns a column's name into its values, where plain conversion will not do."""
        names = [next((name for name in columns if is_coordinate_name(name, axis)), None) for axis in ("lat", "lon")]
        if not (names[0] and names[1]):
            raise ChdError(f"`SITES` has no geometry and no columns lat and lon, only {listing(columns)}; add them.")
        try:
            lat, lon = (numbers(name) if numbers else _degrees(columns[name]) for name in filter(None, names))
        except (TypeError, ValueError) as error:
            raise ChdError(
                f"In `SITES`, {names[0]} and {names[1]} are not all numbers; give decimal degrees."
            ) from error
        return cls({name: column for name, column in columns.items() if name not in names}, lat.tolist(), lon.tolist())


def _degrees(values: Sequence[Any]) -> np.ndarray:
    return np.array([value.replace(",", ".") if isinstance(value, str) else value for value in values], dtype=float)


def _site_table(sites: Any, decimal: str, progress: Progress) -> SiteTable:
    if isinstance(sites, SiteTable):
        return sites
    if isinstance(sites, (str, os.PathLike)):
        table = read_plain_table(Path(sites).expanduser(), decimal, progress)
        return SiteTable.from_columns({name: table.texts(name) for name in table.header if name}, table.numbers)
    if hasattr(sites, "reset_index"):  # a DataFrame
        return SiteTable.from_columns({str(name): column.tolist() for name, column in sites.reset_index().items()})
    if isinstance(sites, Mapping):
        return SiteTable(
            {"name": list(sites)}, [place[0] for place in sites.values()], [place[1] for place in sites.values()]
        )
    raise ChdError("Cannot read the sites; give a table's path, a DataFrame, or a mapping from name to (lat, lon).")


def place_series(
    names: Sequence[str], sites: Any, field: str, decimal: str, progress: Progress
) -> dict[str, tuple[float, float]]:
    """Without ``field``, the column that matches most names is used."""
    table, wanted = _site_table(sites, decimal, progress), {label_of(name) for name in names}
    labels = {name: [label_of(plain_name(str(value))) for value in column] for name, column in table.columns.items()}
    if field:
        labels = {name: own for name, own in labels.items() if name.casefold() == field.casefold()}
        if not labels:
            raise ChdError(f"`SITES` has no field {field}; set `SITE_FIELD` to one of {listing(table.columns)}.")
    best = max(labels, key=lambda name: len(wanted.intersection(labels[name])), default="")
    if not wanted.intersection(labels.get(best, ())):
        raise ChdError(
            f"No name in `SITES` matches a series ({listing(names)}); set `SITE_FIELD` to the field with these."
        )
    places: dict[str, tuple[float, float]] = {}
    for label, lat, lon in zip(labels[best], table.lat, table.lon):
        if label in wanted and np.isfinite(lat + lon) and places.setdefault(label, (lat, lon)) != (lat, lon):
            raise ChdError(f"`SITES` gives several places for {label}; keep one.")
    if spare := [value for value, label in zip(table.columns[best], labels[best]) if label not in wanted]:
        progress.info(f"Sites without a series: {listing(spare)}.")
    return {name: places[label_of(name)] for name in names if label_of(name) in places}
