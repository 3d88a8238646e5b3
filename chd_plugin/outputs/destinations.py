"""Reading where a run is to write, and checking before any work that it safely can."""

from __future__ import annotations

import errno
import os
import re
from dataclasses import replace
from pathlib import Path

from qgis.core import (
    QgsDataSourceUri,
    QgsMapLayer,
    QgsProcessing,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsVectorFileWriter,
)

from ...core.errors import ChdError
from ...core.files import new_folder_beside
from ...core.reading.inputs import matching_paths
from ...core.writing.raster_files import require_raster_suffix
from ..inputs.arguments import Arguments
from ..inputs.parameters import Parameter
from .loaded_layers import target_of
from .targets import Target

#: The dialog's "Save to GeoPackage" gives ogr:dbname='a.gpkg' table="b" (geom).
_OGR_PREFIX = "ogr:"
#: Such as memory:, postgres: or GDAL's /vsimem/. A Windows drive, C:, is too short to match.
_NOT_ON_DISK = re.compile(r"\w{3,}:|/vsi\w+/")


def check_destinations(arguments: Arguments) -> dict[str, Target]:
    """The files that the user named as outputs, by parameter name.

    Refuses one that cannot be written, or that would overwrite an input or another output.
    """
    in_use = _input_targets(arguments)
    outputs = {}
    for parameter in arguments.algorithm.destinationParameterDefinitions():
        name = parameter.name()
        target = _output_target(arguments, parameter)
        if target is None:
            continue
        if parameter.type() == "rasterDestination":
            require_raster_suffix(str(target.path))
        _require_unused(name, target, in_use)
        _require_writable(name, target.path)
        outputs[name] = target
        in_use[name] = [target]
    return outputs


def is_appending(arguments: Arguments, name: str) -> bool:
    """Whether the user chose "Append to Layer" for this output."""
    value = arguments.values.get(name)
    return isinstance(value, QgsProcessingOutputLayerDefinition) and value.useRemapping()


def _input_targets(arguments: Arguments) -> dict[str, list[Target]]:
    """The files that each input parameter reads. A folder or a pattern stands for many."""
    targets = {}
    for parameter in arguments.algorithm.parameterDefinitions():
        name = parameter.name()
        if parameter.type() == "file" and arguments.is_given(name):
            targets[name] = [Target(path) for path in matching_paths(arguments[name])]
        elif parameter.type() == "source" and arguments.is_given(name):
            targets[name] = _layer_targets(arguments, name)
    return targets


def _layer_targets(arguments: Arguments, name: str) -> list[Target]:
    """The file behind a vector parameter, if there is one."""
    layer = arguments.plain(name)
    if not isinstance(layer, QgsMapLayer):
        layer = QgsProcessingUtils.mapLayerFromString(str(layer), arguments.context)
    target = None if layer is None else target_of(layer)
    return [] if target is None else [target]


def _output_target(arguments: Arguments, parameter: Parameter) -> Target | None:
    """The file that QGIS will write for this parameter. None if it is skipped, temporary or on a database server."""
    if not arguments.is_given(parameter.name()):
        return None
    target = _parsed_destination(str(arguments.plain(parameter.name())))
    if target is None:
        return None
    # QGIS completes a name that has no suffix, and a layer's name whose suffix it does not know.
    if not target.suffix:
        return replace(target, path=Path(f"{target.path}.{parameter.defaultFileExtension()}"))
    if parameter.type() == "sink" and not QgsVectorFileWriter.driverForExtension(target.suffix):
        return replace(target, path=Path(f"{target.path}.gpkg"))
    if target.suffix == ".shp":  # GDAL writes it in lower case
        return replace(target, path=target.path.with_suffix(".shp"))
    return target


def _parsed_destination(destination: str) -> Target | None:
    if destination.startswith(_OGR_PREFIX):
        uri = QgsDataSourceUri(destination.removeprefix(_OGR_PREFIX))
        return Target(Path(uri.database()), uri.table()) if uri.database() else None
    if destination == QgsProcessing.TEMPORARY_OUTPUT or _NOT_ON_DISK.match(destination):
        return None
    path, _, table = destination.partition("|layername=")
    return Target(Path(path), table)


def _require_unused(name: str, target: Target, in_use: dict[str, list[Target]]) -> None:
    for other_name, others in in_use.items():
        for other in others:
            if target.overlaps(other):
                raise ChdError(f"{name} would overwrite {other_name} ({other.path.name}); choose another file.")


def _require_writable(name: str, path: Path) -> None:
    """Makes the folder, and tries writing there. It opens no file, since closing one would drop SQLite's locks."""
    try:
        new_folder_beside(path).rmdir()
        if path.is_dir():
            raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
        if path.exists() and not os.access(path, os.W_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
    except OSError as error:
        raise ChdError(f"{name} cannot be written to {path} ({error.strerror}); choose another place.") from error
