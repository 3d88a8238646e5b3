"""Writing a run's outputs: all of them or none, each with its style, aliases and metadata."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, Callable

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProviderRegistry,
    QgsWkbTypes,
)

from ...core.errors import ChdError
from ...core.progress import Progress
from ...core.reports.page import Report
from ...core.series.named_series import Series
from ...core.series.raster import Raster
from ...core.writing.raster_files import write_raster
from ...core.writing.series_table import as_text, write_series
from ..inputs.arguments import Arguments
from ..inputs.points_input import Points, wgs84
from .destinations import Target, check_destinations
from .dressing import Dressing, Style
from .fields import plain_value
from .geometries import point_geometry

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
        is_csv = name in self._named and self._named[name].path.suffix.lower() == ".csv"
        columns = QgsFields()
        for field in map(QgsField, fields):
            field.setName(as_text(field.name()) if is_csv else field.name())
            field.setAlias("")  # newer QGIS warns of each one that a format cannot hold; the dressing sets them
            columns.append(field)
        sink, destination = self._new_sink(name, columns, geometry_type, wgs84())
        try:
            for geometry, values in rows:
                self._progress.check()
                feature = QgsFeature(columns)
                feature.setGeometry(geometry or QgsGeometry())
                feature.setAttributes([as_text(v) if is_csv and isinstance(v, str) else plain_value(v) for v in values])
                if not sink.addFeature(feature):
                    raise _unwritable(name, sink.lastError())
            if not sink.flushBuffer():
                raise _unwritable(name, sink.lastError())
        finally:
            del sink  # closes the file
        self.results[name] = destination
        self._dress_later(name, destination, style, {field.name(): field.alias() for field in fields})

    def points(
        self, name: str, points: Points, columns: Sequence[tuple[QgsField, Iterable[Any]]], style: Style
    ) -> None:
        """The points with their own attributes, and then our columns."""
        ours = [field for field, _ in columns]
        theirs = points.fields_beside(ours, self._progress)
        values = zip(points.attributes, *(values for _, values in columns))
        rows = zip(map(point_geometry, points.lat, points.lon), ([*own, *more] for own, *more in values))
        self.layer(name, [*theirs, *ours], QgsWkbTypes.Type.Point, rows, style)

    def table(self, name: str, fields: Sequence[QgsField], rows: Iterable[Sequence[Any]]) -> None:
        self.layer(name, fields, QgsWkbTypes.Type.NoGeometry, ((None, row) for row in rows))

    def note(self, *names: str) -> None:
        """Add these parameters to the record."""
        values = {name.lower(): self._arguments[name] for name in names}
        self.record.update({name: str(value) for name, value in values.items() if value not in (None, "")})

    def series(self, name: str, series: Series, progress: Progress) -> None:
        if self.is_wanted(name):
            path = self.path(name)
            write_series(path, series, progress)
            self.wrote(name, path)
            self._dress_later(name, path, None, {})

    def report(self, name: str, make: Callable[[], Report]) -> None:
        """``make`` is called only if the user wants this output."""
        if self.is_wanted(name):
            report, path = make(), self.path(name)
            self._progress.check()
            report.write(path)
            self.wrote(name, path)

    def raster(self, name: str, raster: Raster, style: Style) -> None:
        self._progress.check()
        path = self._arguments.read("OutputLayer", name)
        if not raster.has_projection:
            self._progress.warn(
                "The grid's projection is unknown, so the raster is resampled to latitude and longitude."
            )
        write_raster(raster, path)
        self.wrote(name, path)
        self.record.update(raster.record)
        self._dress_later(name, path, style, {}, next(iter(raster.bands)))

    def _new_sink(self, name: str, fields: QgsFields, geometry_type: int, crs: QgsCoordinateReferenceSystem) -> Any:
        arguments = self._arguments
        try:
            sink, destination = arguments.read("Sink", name, fields, geometry_type, crs)
        except QgsProcessingException as error:
            raise _unwritable(name, str(error)) from error
        if name in self._named:
            self._written.append(self._named[name])
        return sink, destination

    def _dress_later(
        self, name: str, destination: str, style: Style | None, aliases: dict[str, str], band: str = ""
    ) -> None:
        algorithm = self._arguments.algorithm
        title = algorithm.parameterDefinition(name).description()
        self._dressings[destination] = Dressing(title, algorithm.id(), self.record, style, aliases, band)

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
