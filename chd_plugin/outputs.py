"""Writing a run's outputs: all of them or none, each with its style, aliases and metadata."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProviderRegistry,
)

from ..core.data.raster import Raster
from ..core.data.raster_files import write_raster
from ..core.errors import ChdError
from ..core.progress import Progress
from .arguments import Arguments
from .destinations import Target, check_destinations
from .dressing import Dressing, Style
from .fields import plain_value
from .places import wgs84

Row = tuple[Any, Sequence[Any]]
_SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")


class Outputs:
    """Leaving the ``with`` block by an error removes what the run has written."""

    def __init__(self, arguments: Arguments, progress: Progress) -> None:
        self._arguments, self._progress = arguments, progress
        self._named = check_destinations(arguments)
        self._written: list[Target] = []
        self._dressings: dict[str, Dressing] = {}
        self.results: dict[str, Any] = {}
        #: What was run, for the outputs' metadata.
        self.record: dict[str, str] = {}

    def __enter__(self) -> Outputs:
        return self

    def __exit__(self, failure: type | None, *_: object) -> None:
        for target in self._written if failure else ():
            _remove(target)

    def is_wanted(self, name: str) -> bool:
        return self._arguments.is_given(name)

    def path(self, name: str) -> str:
        """Where to write a file output. Call ``wrote`` once it is there."""
        return self._arguments.read("FileOutput", name)

    def wrote(self, name: str, path: str) -> None:
        self._written.append(Target(Path(path)))
        self.results[name] = path

    def layer(
        self,
        name: str,
        fields: Sequence[QgsField],
        geometry_type: int,
        rows: Iterable[Row],
        style: Style | None = None,
    ) -> None:
        """Write (geometry, values) rows in WGS84, if the user wants this output."""
        if not self.is_wanted(name):
            return
        self._progress.check()
        columns = QgsFields()
        for field in fields:
            columns.append(field)
        sink, destination = self._new_sink(name, columns, geometry_type, wgs84())
        try:
            for geometry, values in rows:
                self._progress.check()
                feature = QgsFeature(columns)
                feature.setGeometry(geometry or QgsGeometry())
                feature.setAttributes([plain_value(value) for value in values])
                if not sink.addFeature(feature):
                    raise _unwritable(name, sink.lastError())
            if not sink.flushBuffer():
                raise _unwritable(name, sink.lastError())
        finally:
            del sink  # closes the file
        self.results[name] = destination
        self._dress_later(name, destination, style, {field.name(): field.alias() for field in fields})

    def raster(self, name: str, raster: Raster, style: Style) -> None:
        self._progress.check()
        path, context = self._arguments.read("OutputLayer", name), self._arguments.context
        write_raster(raster, path)
        self.wrote(name, path)
        self.record.update(raster.record)
        layer = path
        if path.lower().endswith(".nc"):  # QGIS opens one variable of a NetCDF file at a time
            layer = f'NETCDF:"{path}":{next(iter(raster.bands))}'
            waiting = context.layersToLoadOnCompletion()
            context.setLayersToLoadOnCompletion({layer if key == path else key: waiting[key] for key in waiting})
        self._dress_later(name, layer, style, {})

    def _new_sink(self, name: str, fields: QgsFields, geometry_type: int, crs: QgsCoordinateReferenceSystem) -> Any:
        arguments = self._arguments
        try:
            sink, destination = arguments.read("Sink", name, fields, geometry_type, crs)
        except QgsProcessingException as error:
            raise _unwritable(name, str(error)) from error
        if name in self._named:
            self._written.append(self._named[name])
        return sink, destination

    def _dress_later(self, name: str, destination: str, style: Style | None, aliases: dict[str, str]) -> None:
        algorithm = self._arguments.algorithm
        title = algorithm.parameterDefinition(name).description()
        self._dressings[destination] = Dressing(title, algorithm.id(), self.record, style, aliases)

    def dress(self, context: QgsProcessingContext) -> None:
        for destination, dressing in self._dressings.items():
            dressing.apply_to_output(destination, context)


def _unwritable(name: str, reason: str) -> ChdError:
    reason = " ".join(reason.split()).rstrip(".")
    return ChdError(f"Cannot write {name} ({reason}); check its format and the free space there.")


def _remove(target: Target) -> None:
    if target.table:  # the package's other tables are not ours
        with suppress(Exception):
            metadata = QgsProviderRegistry.instance().providerMetadata("ogr")
            metadata.createConnection(str(target.path), {}).dropVectorTable("", target.table)
        return
    parts = _SHAPEFILE_PARTS if target.path.suffix.lower() == ".shp" else ()
    for path in (target.path, *(target.path.with_suffix(suffix) for suffix in parts)):
        with suppress(OSError):
            path.unlink()
