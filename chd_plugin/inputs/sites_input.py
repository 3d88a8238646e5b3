"""SITES, from a layer or a plain table."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    NULL,
    QgsWkbTypes,
)

from ...core.reading.tables.sites import SiteTable
from .arguments import Arguments
from .points_input import _points


def sites_of(arguments: Arguments, name: str) -> SiteTable | Path | None:
    source = arguments.features(name)
    if source is None:
        return None
    names = source.fields().names()
    if source.wkbType() != QgsWkbTypes.Type.NoGeometry:
        points = _points(arguments, name, source)
        return SiteTable(dict(zip(names, zip(*points.attributes))), points.lat, points.lon)
    value = arguments.plain(name)
    if isinstance(value, str) and Path(value).suffix.lower() in (".csv", ".txt", ".xlsx") and Path(value).is_file():
        return Path(value)  # the core knows more encodings and decimal marks than QGIS does
    rows = ([None if cell in (NULL, "") else cell for cell in feature.attributes()] for feature in source.getFeatures())
    return SiteTable.from_columns(dict(zip(names, zip(*rows))))
