"""SITES, which says where the series of a table were measured: from a layer or a plain table."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from qgis.core import QgsWkbTypes

from ...core.reading.tables.sites import SiteTable
from .arguments import Arguments
from .layer_features import none_if_blank
from .points_input import points_in

#: Files that the core reads itself, since it knows more encodings and decimal marks than QGIS does.
_TABLE_SUFFIXES = (".csv", ".txt", ".xlsx")


def sites_of(arguments: Arguments, name: str) -> SiteTable | Path | None:
    """The sites as the core takes them, or None if the parameter was left empty.

    A layer's geometries give the places. A table without geometry must have columns of latitude and longitude.
    """
    source = arguments.features(name)
    if source is None:
        return None
    field_names = source.fields().names()

    if source.wkbType() != QgsWkbTypes.Type.NoGeometry:
        points = points_in(arguments, name, source)
        return SiteTable(_columns(field_names, points.attributes), points.lat, points.lon)

    given = arguments.plain(name)
    if _is_table_file(given):
        return Path(given)

    rows = []
    for feature in source.getFeatures():
        rows.append([none_if_blank(attribute) for attribute in feature.attributes()])
    return SiteTable.from_columns(_columns(field_names, rows))


def _is_table_file(given: object) -> bool:
    if not isinstance(given, str):
        return False
    path = Path(given)
    return path.suffix.lower() in _TABLE_SUFFIXES and path.is_file()


def _columns(field_names: Sequence[str], rows: Iterable[Sequence[Any]]) -> dict[str, Sequence[Any]]:
    """Rows of attributes, turned into a column for each field."""
    columns = zip(*rows)
    return dict(zip(field_names, columns))
