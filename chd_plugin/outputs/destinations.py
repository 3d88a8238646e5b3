"""Checking, before any work, that the outputs can be written and would destroy no input."""

from __future__ import annotations

import os
import re
import tempfile
from dataclasses import dataclass
from pathlib import Path

from qgis.core import (
    QgsMapLayer,
    QgsProcessing,
    QgsProcessingUtils,
    QgsProviderRegistry,
)

from ...core.errors import ChdError
from ...core.reading.inputs import matching_paths
from ...core.writing.raster_files import require_raster_suffix
from ..inputs.arguments import Arguments


@dataclass(frozen=True)
class Target:
    """A file, or one table in a GeoPackage."""

    path: Path
    table: str = ""

    def overlaps(self, other: Target) -> bool:
        both_exist = self.path.exists() and other.path.exists()
        is_same = self.path.samefile(other.path) if both_exist else self.path == other.path
        return is_same and (self.table.lower() == other.table.lower() or not (self.table and other.table))


def target_of(destination: str) -> Target | None:
    """None for what is not a file, such as a temporary layer or a database server."""
    in_package = re.match(r"""ogr:dbname='(.+)' table="(.+?)\"""", destination)
    if in_package:
        return Target(Path(os.path.realpath(in_package[1])), in_package[2])
    if not destination or destination == QgsProcessing.TEMPORARY_OUTPUT or re.match(r"\w{3,}:", destination):
        return None
    path, _, table = destination.partition("|layername=")
    return Target(Path(os.path.realpath(path)), table)


def _input_targets(arguments: Arguments) -> list[tuple[str, Target]]:
    targets = []
    for parameter in arguments.algorithm.parameterDefinitions():
        name = parameter.name()
        if parameter.type() == "file" and arguments.is_given(name):
            targets += [(name, Target(Path(os.path.realpath(path)))) for path in matching_paths(arguments[name])]
        elif parameter.type() == "source" and arguments.is_given(name):
            layer = arguments.plain(name)
            if not isinstance(layer, QgsMapLayer):
                layer = QgsProcessingUtils.mapLayerFromString(str(layer), arguments.context)
            parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()) if layer else {}
            if parts.get("path"):
                targets.append((name, Target(Path(os.path.realpath(parts["path"])), parts.get("layerName") or "")))
    return targets


def check_destinations(arguments: Arguments) -> dict[str, Target]:
    """The files that the user named as outputs."""
    used, targets = _input_targets(arguments), {}
    for parameter in arguments.algorithm.destinationParameterDefinitions():
        name = parameter.name()
        target = target_of(str(arguments.plain(name))) if arguments.is_given(name) else None
        if target is None:
            continue
        if not target.path.suffix:  # QGIS adds one
            target = Target(target.path.with_suffix(f".{parameter.defaultFileExtension()}"), target.table)
        if parameter.type() == "rasterDestination":
            require_raster_suffix(str(target.path))
        for other, taken in used:
            if target.overlaps(taken):
                raise ChdError(f"{name} would overwrite {other} ({taken.path.name}); choose another file.")
        _require_writable(name, target.path)
        targets[name] = target
        used.append((name, target))
    return targets


def _require_writable(name: str, path: Path) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("r+b") if path.exists() else tempfile.TemporaryFile(dir=path.parent):
            pass
    except OSError as error:
        raise ChdError(f"{name} cannot be written to {path} ({error.strerror}); choose another place.") from error
