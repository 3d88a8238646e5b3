"""The files that a run writes: checking before any work that it safely can, and removing them after a failure."""

from __future__ import annotations

import os
import re
import tempfile
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from qgis.core import QgsMapLayer, QgsProcessing, QgsProcessingUtils, QgsProviderRegistry

from ...core.errors import ChdError
from ...core.reading.inputs import matching_paths
from ...core.writing.raster_files import require_raster_suffix
from ..inputs.arguments import Arguments
from ..inputs.parameters import Parameter

#: What the dialog's "Save to GeoPackage" gives.
_TABLE_IN_PACKAGE = re.compile(r"""ogr:dbname='(?P<path>.+)' table="(?P<table>.+?)\"""")
#: Such as memory: or postgres:. A Windows drive, C:, is too short to match.
_PROVIDER_PREFIX = re.compile(r"\w{3,}:")
_SHAPEFILE_SIDECARS = (".shx", ".dbf", ".prj", ".cpg")


@dataclass(frozen=True)
class Target:
    """A whole file, or one table in a GeoPackage."""

    path: Path
    table: str = ""

    @classmethod
    def resolved(cls, path: str | os.PathLike[str], table: str = "") -> Target:
        """With links followed, so that two spellings of one path compare equal."""
        return cls(Path(os.path.realpath(path)), table)

    def overlaps(self, other: Target) -> bool:
        """Whether writing one would destroy the other. Different tables can share a GeoPackage."""
        if not self._is_in_same_file(other):
            return False
        if self.table and other.table:
            return self.table.lower() == other.table.lower()
        return True

    def remove(self) -> None:
        """Delete it if possible. This cleans up after another error, which it must not hide."""
        if self.table:
            with suppress(Exception):
                ogr = QgsProviderRegistry.instance().providerMetadata("ogr")
                ogr.createConnection(str(self.path), {}).dropVectorTable("", self.table)
            return
        paths = [self.path]
        if self.path.suffix.lower() == ".shp":
            paths += [self.path.with_suffix(suffix) for suffix in _SHAPEFILE_SIDECARS]
        for path in paths:
            with suppress(OSError):
                path.unlink()

    def _is_in_same_file(self, other: Target) -> bool:
        if self.path.exists() and other.path.exists():
            # This also sees through hard links, and file systems that ignore letter case.
            return self.path.samefile(other.path)
        return self.path == other.path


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


def _input_targets(arguments: Arguments) -> dict[str, list[Target]]:
    """The files that each input parameter reads. A folder or a pattern stands for many."""
    targets = {}
    for parameter in arguments.algorithm.parameterDefinitions():
        name = parameter.name()
        if parameter.type() == "file" and arguments.is_given(name):
            targets[name] = [Target.resolved(path) for path in matching_paths(arguments[name])]
        elif parameter.type() == "source" and arguments.is_given(name):
            targets[name] = _layer_targets(arguments, name)
    return targets


def _layer_targets(arguments: Arguments, name: str) -> list[Target]:
    """The file behind a vector parameter, if there is one."""
    layer = arguments.plain(name)
    if not isinstance(layer, QgsMapLayer):
        layer = QgsProcessingUtils.mapLayerFromString(str(layer), arguments.context)
    if layer is None:
        return []
    uri = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    if not uri.get("path"):
        return []
    return [Target.resolved(uri["path"], uri.get("layerName") or "")]


def _output_target(arguments: Arguments, parameter: Parameter) -> Target | None:
    """The file that QGIS will write for this parameter. None if it is skipped, temporary or on a database server."""
    if not arguments.is_given(parameter.name()):
        return None
    target = _parsed_destination(str(arguments.plain(parameter.name())))
    if target is None or target.path.suffix:
        return target
    # QGIS completes a name that has no suffix.
    return Target(target.path.with_suffix(f".{parameter.defaultFileExtension()}"), target.table)


def _parsed_destination(destination: str) -> Target | None:
    in_package = _TABLE_IN_PACKAGE.match(destination)
    if in_package:
        return Target.resolved(in_package["path"], in_package["table"])
    if destination == QgsProcessing.TEMPORARY_OUTPUT or _PROVIDER_PREFIX.match(destination):
        return None
    path, _, table = destination.partition("|layername=")
    return Target.resolved(path, table)


def _require_unused(name: str, target: Target, in_use: dict[str, list[Target]]) -> None:
    for other_name, others in in_use.items():
        for other in others:
            if target.overlaps(other):
                raise ChdError(f"{name} would overwrite {other_name} ({other.path.name}); choose another file.")


def _require_writable(name: str, path: Path) -> None:
    """Makes the folder, and tries writing there without changing any file."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists():
            path.open("r+b").close()
        else:
            tempfile.TemporaryFile(dir=path.parent).close()
    except OSError as error:
        raise ChdError(f"{name} cannot be written to {path} ({error.strerror}); choose another place.") from error
