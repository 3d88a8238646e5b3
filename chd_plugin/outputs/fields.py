"""Attribute fields and values, in forms that every QGIS and output format accepts."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

from qgis.core import Qgis, QgsField
from qgis.PyQt.QtCore import QMetaType, QVariant

if Qgis.QGIS_VERSION_INT >= 33800:
    _TYPES = {
        int: QMetaType.Type.Int,
        float: QMetaType.Type.Double,
        str: QMetaType.Type.QString,
        bool: QMetaType.Type.Bool,
    }
else:
    _TYPES = {int: QVariant.Int, float: QVariant.Double, str: QVariant.String, bool: QVariant.Bool}
_SHAPEFILE_NAME_LENGTH = 10
_SHAPEFILE_TEXT_LENGTH = 254


def new_field(name: str, kind: type, alias: str = "") -> QgsField:
    field = QgsField(name, _TYPES[kind], len=_SHAPEFILE_TEXT_LENGTH if kind is str else 0)
    field.setAlias(alias)
    return field


def plain_value(value: Any) -> Any:
    """A memory layer drops a feature that holds a numpy scalar, and NaN is not NULL."""
    value = value.item() if hasattr(value, "item") else value
    return None if isinstance(value, float) and not math.isfinite(value) else value


def renamed_around(theirs: Iterable[QgsField], reserved: Iterable[str]) -> tuple[list[QgsField], dict[str, str]]:
    """Copies of the user's fields with no reserved name, and the renamings. Formats ignore letter case."""
    fields, clashing = [QgsField(field) for field in theirs], {name.lower() for name in reserved}
    # A Shapefile cuts names short, so a longer name can clash too.
    taken, renamings = clashing | {field.name().lower()[:_SHAPEFILE_NAME_LENGTH] for field in fields}, {}
    for field in fields:
        name, number = field.name(), 2
        if name.lower() not in clashing:
            continue
        while (fresh := f"{name[: _SHAPEFILE_NAME_LENGTH - 1 - len(str(number))]}_{number}").lower() in taken:
            number += 1
        taken.add(fresh.lower())
        field.setName(fresh)
        field.setAlias("")
        renamings[name] = fresh
    return fields, renamings
