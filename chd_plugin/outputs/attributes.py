"""Attribute fields and values, in forms that every QGIS and output format accepts."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from typing import Any

from qgis.core import Qgis, QgsField
from qgis.PyQt.QtCore import QMetaType, QVariant

from ...core.progress import Progress
from ..inputs.user_points import Points

#: From QGIS 3.38 on, a field takes its type as a QMetaType, and the older QVariant is deprecated.
_FIRST_QGIS_WITH_METATYPES = 33800
if Qgis.QGIS_VERSION_INT >= _FIRST_QGIS_WITH_METATYPES:
    _FIELD_TYPES = {
        int: QMetaType.Type.Int,
        float: QMetaType.Type.Double,
        str: QMetaType.Type.QString,
        bool: QMetaType.Type.Bool,
    }
else:
    _FIELD_TYPES = {int: QVariant.Int, float: QVariant.Double, str: QVariant.String, bool: QVariant.Bool}

# A Shapefile is the strictest format, so what fits there fits everywhere.
_SHAPEFILE_NAME_LENGTH = 10
SHAPEFILE_TEXT_LENGTH = 254
#: A GeoPackage takes a field of this name as its primary key.
_GEOPACKAGE_KEY = "fid"


def new_field(name: str, kind: type, alias: str = "") -> QgsField:
    """A field of int, float, str or bool. The attribute table shows ``alias`` in place of its name."""
    length = SHAPEFILE_TEXT_LENGTH if kind is str else 0
    field = QgsField(name, _FIELD_TYPES[kind], len=length)
    field.setAlias(alias)
    return field


def plain_value(value: Any) -> Any:
    """The value as QGIS needs it: a Python number for one of numpy's, and None, which is NULL, for NaN or infinity."""
    # A memory layer silently drops a feature that holds a numpy scalar.
    if hasattr(value, "item"):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value


def user_fields_beside(points: Points, ours: Sequence[QgsField], progress: Progress) -> list[QgsField]:
    """Copies of the user's fields, renamed where they would clash with ours: Status beside status becomes Status_2.

    Names are compared in lower case, since most formats ignore letter case.
    """
    reserved = {field.name().lower() for field in ours}
    if _has_unusable_key(points):
        reserved.add(_GEOPACKAGE_KEY)
    fields = [QgsField(field) for field in points.fields]
    # A Shapefile cuts names short, so a new name can also clash with the start of a long one.
    taken = reserved | {field.name().lower()[:_SHAPEFILE_NAME_LENGTH] for field in fields}

    for field in fields:
        if field.name().lower() in reserved:
            new_name = _numbered_name(field.name(), taken)
            taken.add(new_name.lower())
            progress.info(f"The layer's own field {field.name()} is kept as {new_name}.")
            field.setName(new_name)
            field.setAlias("")
    return fields


def _has_unusable_key(points: Points) -> bool:
    """Whether there is a field fid that is not all distinct integers, as when a multipoint's parts repeat it."""
    for field in points.fields:
        if field.name().lower() == _GEOPACKAGE_KEY:
            keys = {value for value in points.column(field.name()) if isinstance(value, int)}
            return len(keys) < len(points.attributes)
    return False


def _numbered_name(name: str, taken: Collection[str]) -> str:
    """The first of name_2, name_3 and so on that is not taken, shortened to fit a Shapefile."""
    number = 2
    while True:
        suffix = f"_{number}"
        candidate = name[: _SHAPEFILE_NAME_LENGTH - len(suffix)] + suffix
        if candidate.lower() not in taken:
            return candidate
        number += 1
