"""Writing features through one of QGIS's sinks, and making sure that they have arrived."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Optional

from osgeo import gdal
from qgis.core import (
    QgsFeature,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProperty,
)

from ...core.errors import ChdError
from ...core.files import plain_reason
from ...core.progress import Progress
from ...core.reading.backends.gdal_store import gdal_calls
from ...core.writing.series_table import as_text
from ..inputs.arguments import Arguments
from ..inputs.layer_features import wgs84
from .attributes import plain_value
from .targets import Target

#: A feature to write: its geometry in WGS84, if it has one, and a value for each field.
Row = tuple[Optional[QgsGeometry], Sequence[Any]]

#: The formats that give back each row that was written. Others, such as DXF, do not, or cannot be read at all.
_READ_BACK = (".gpkg", ".shp", ".geojson", ".csv", ".xlsx", ".ods", ".sqlite")


@dataclass(frozen=True)
class Features:
    """All of one output layer."""

    fields: QgsFields
    geometry_type: int
    features: list[QgsFeature]


def features_of(
    fields: Sequence[QgsField], geometry_type: int, rows: Iterable[Row], target: Target | None, progress: Progress
) -> Features:
    """The rows in a form that fits the target's format."""
    is_csv = target is not None and target.suffix == ".csv"
    sink_fields = _sink_fields(fields, is_csv)
    features = []
    for row in rows:
        progress.check()
        features.append(_feature(row, sink_fields, is_csv))
    return Features(sink_fields, geometry_type, features)


def write_draft(arguments: Arguments, name: str, features: Features, target: Target, folder: Path) -> Target:
    """Write into ``folder`` what the parameter sends to ``target``.

    Returns the target as QGIS names it, which is a.json.geojson for a.json. That is also what QGIS will load.
    """
    given = arguments.values[name]
    is_definition = isinstance(given, QgsProcessingOutputLayerDefinition)
    definition = QgsProcessingOutputLayerDefinition(given) if is_definition else QgsProcessingOutputLayerDefinition()
    definition.sink = QgsProperty.fromValue(str(folder / target.path.name))
    if target.table:
        definition.createOptions = {**definition.createOptions, "layerName": target.table}

    destination = _fill_sink(replace(arguments, values={**arguments.values, name: definition}), name, features)
    draft_path = Path(destination.partition("|layername=")[0])
    _require_rows(name, replace(target, path=draft_path), len(features.features))
    final = replace(target, path=target.path.with_name(draft_path.name))
    _load_instead(final.source, destination, arguments.context)
    return final


def write_directly(arguments: Arguments, name: str, features: Features, appended_to: Target | None) -> str:
    """Write where no draft can stand in: to a temporary layer, a database or a layer's end. Returns the destination."""
    rows_before = 0 if appended_to is None else _count_rows(appended_to)
    destination = _fill_sink(arguments, name, features)
    if appended_to is not None:
        _require_rows(name, appended_to, rows_before + len(features.features))
    return destination


def _fill_sink(arguments: Arguments, name: str, features: Features) -> str:
    try:
        sink, destination = arguments.read("Sink", name, features.fields, features.geometry_type, wgs84())
    except QgsProcessingException as error:
        raise _write_error(name, str(error)) from error
    try:
        for feature in features.features:
            if not sink.addFeature(feature):
                raise _write_error(name, sink.lastError())
        if not sink.flushBuffer():
            raise _write_error(name, sink.lastError())
    finally:
        # This closes the file. An error's traceback would keep it open while it is being removed.
        del sink
    return destination


def _load_instead(source: str, destination: str, context: QgsProcessingContext) -> None:
    to_load = context.layersToLoadOnCompletion()
    if destination in to_load:
        to_load[source] = to_load.pop(destination)
        context.setLayersToLoadOnCompletion(to_load)


def _require_rows(name: str, written: Target, count: int) -> None:
    """Read the file back, since QGIS reports no error that comes as a file is closed, and for CSV none at all."""
    if written.suffix not in _READ_BACK:
        return
    found = _count_rows(written)
    if found < count:
        raise _write_error(name, f"only {found:,} of {count:,} rows arrived")
    if written.suffix == ".csv" and not _ends_a_line(written):
        raise _write_error(name, "its last row is cut short")


def _count_rows(target: Target) -> int:
    """How many rows can be read: none, if the file is missing or damaged."""
    try:
        with gdal_calls():
            dataset = gdal.OpenEx(str(target.path), gdal.OF_VECTOR)
            try:
                table = dataset.GetLayerByName(target.table) if target.table else dataset.GetLayer(0)
                return sum(1 for _ in table)
            finally:
                del dataset  # closes the file
    except RuntimeError:
        return 0


def _ends_a_line(target: Target) -> bool:
    with target.path.open("rb") as file:
        size = file.seek(0, os.SEEK_END)
        file.seek(max(size - 1, 0))
        return file.read() == b"\n"


def _sink_fields(fields: Sequence[QgsField], is_csv: bool) -> QgsFields:
    """Copies of the fields, fit for a file. In a CSV file, no name may pass for a spreadsheet's formula."""
    sink_fields = QgsFields()
    for field in fields:
        copy = QgsField(field)
        if is_csv:
            copy.setName(as_text(field.name()))
        # Newer QGIS warns of each alias that a format cannot hold. The dressing sets them afterwards.
        copy.setAlias("")
        sink_fields.append(copy)
    return sink_fields


def _feature(row: Row, fields: QgsFields, is_csv: bool) -> QgsFeature:
    """The row as a feature. In a CSV file, no text may pass for a spreadsheet's formula."""
    geometry, values = row
    attributes = [plain_value(value) for value in values]
    if is_csv:
        attributes = [as_text(value) if isinstance(value, str) else value for value in attributes]
    feature = QgsFeature(fields)
    feature.setGeometry(geometry or QgsGeometry())
    feature.setAttributes(attributes)
    return feature


def _write_error(name: str, reason: str) -> ChdError:
    return ChdError(f"Cannot write {name} ({plain_reason(reason)}); check its format and the free space there.")
