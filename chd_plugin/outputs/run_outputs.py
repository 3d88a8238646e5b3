"""Writing a run's outputs: all of them or none, each with its style, aliases and metadata."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Callable, Optional

from qgis.core import (
    QgsFeature,
    QgsFeatureSink,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingException,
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
from ..inputs.layer_features import wgs84
from ..inputs.user_points import Points
from .attributes import plain_value, user_fields_beside
from .destinations import Target, check_destinations
from .dressing import Dressing, Style
from .geometries import point_geometry

#: A feature to write: its geometry in WGS84, if it has one, and a value for each field.
Row = tuple[Optional[QgsGeometry], Sequence[Any]]
#: A field, and its value for each feature.
Column = tuple[QgsField, Iterable[Any]]


class Outputs:
    """Where an algorithm writes. Each method takes the ``name`` of an output parameter.

    An output that the user skipped is passed over. Making an ``Outputs`` checks every destination, so that a bad one is
    refused before the work. Leaving its ``with`` block by an error removes what the run has written.
    """

    def __init__(self, arguments: Arguments, progress: Progress) -> None:
        self._arguments = arguments
        self._progress = progress
        self._named_files = check_destinations(arguments)
        self._written: list[Target] = []
        self._dressings: dict[str, Dressing] = {}
        #: Where each output went, as Processing returns it.
        self.results: dict[str, Any] = {}
        #: What was read and run, for the outputs' metadata.
        self.record: dict[str, str] = {}

    def __enter__(self) -> Outputs:
        return self

    def __exit__(self, error_type: type | None, *_: object) -> None:
        if error_type is not None:
            for target in self._written:
                target.remove()

    def is_wanted(self, name: str) -> bool:
        """False for an optional output that the user skipped."""
        return self._arguments.is_given(name)

    def note(self, *names: str) -> None:
        """Add the values of these input parameters to the record, unless they are empty."""
        for name in names:
            value = self._arguments[name]
            if value not in (None, ""):
                self.record[name.lower()] = str(value)

    def layer(
        self, name: str, fields: Sequence[QgsField], geometry_type: int, rows: Iterable[Row], style: Style | None = None
    ) -> None:
        """Write a vector layer. ``rows`` is read only if the output is wanted."""
        if not self.is_wanted(name):
            return
        self._progress.check()
        destination = self._write_rows(name, fields, geometry_type, rows)
        self.results[name] = destination
        aliases = {field.name(): field.alias() for field in fields}
        self._dress_later(name, destination, style=style, aliases=aliases)

    def points(self, name: str, points: Points, columns: Sequence[Column], style: Style) -> None:
        """Write the points with the user's own attributes first, and then our ``columns``."""
        our_fields = [field for field, _ in columns]
        user_fields = user_fields_beside(points, our_fields, self._progress)
        self.layer(name, [*user_fields, *our_fields], QgsWkbTypes.Type.Point, _point_rows(points, columns), style)

    def table(self, name: str, fields: Sequence[QgsField], rows: Iterable[Sequence[Any]]) -> None:
        """Write a layer without geometry. Each row has a value for each field."""
        self.layer(name, fields, QgsWkbTypes.Type.NoGeometry, ((None, values) for values in rows))

    def series(self, name: str, series: Series, progress: Progress) -> None:
        """Write a CSV file with a column for each series."""
        if not self.is_wanted(name):
            return
        path = self.path(name)
        write_series(path, series, progress)
        self.wrote(name, path)
        self._dress_later(name, path)

    def report(self, name: str, make: Callable[[], Report]) -> None:
        """Write an HTML page. Drawing it takes time, so ``make`` is called only if the output is wanted."""
        if not self.is_wanted(name):
            return
        report = make()
        path = self.path(name)
        self._progress.check()
        report.write(path)
        self.wrote(name, path)

    def raster(self, name: str, raster: Raster, style: Style) -> None:
        """Write a GeoTIFF or NetCDF file, which opens showing its first band."""
        self._progress.check()
        path = self._arguments.read("OutputLayer", name)
        if not raster.has_projection:
            self._progress.warn(
                "The grid's projection is unknown, so the raster is resampled to latitude and longitude."
            )
        write_raster(raster, path)
        self.wrote(name, path)
        self.record.update(raster.record)
        first_band = next(iter(raster.bands))
        self._dress_later(name, path, style=style, band=first_band)

    def path(self, name: str) -> str:
        """Where to write a file output of any other kind. Call ``wrote`` once it is there."""
        return self._arguments.read("FileOutput", name)

    def wrote(self, name: str, path: str) -> None:
        """Count this file among the results, and among what a later error removes."""
        self._written.append(Target(Path(path)))
        self.results[name] = path

    def dress(self, context: QgsProcessingContext) -> None:
        """Give the outputs their styles, aliases and metadata. Only the main thread may do this."""
        for destination, dressing in self._dressings.items():
            dressing.apply_to_output(destination, context)

    def _write_rows(self, name: str, fields: Sequence[QgsField], geometry_type: int, rows: Iterable[Row]) -> str:
        """Fill a new sink, and return its destination."""
        is_csv = name in self._named_files and self._named_files[name].path.suffix.lower() == ".csv"
        sink_fields = _sink_fields(fields, is_csv)
        sink, destination = self._new_sink(name, sink_fields, geometry_type)
        try:
            for row in rows:
                self._progress.check()
                if not sink.addFeature(_feature(row, sink_fields, is_csv)):
                    raise _write_error(name, sink.lastError())
            if not sink.flushBuffer():
                raise _write_error(name, sink.lastError())
        finally:
            # This closes the file. An error's traceback would keep it open while it is being removed.
            del sink
        return destination

    def _new_sink(self, name: str, fields: QgsFields, geometry_type: int) -> tuple[QgsFeatureSink, str]:
        try:
            sink, destination = self._arguments.read("Sink", name, fields, geometry_type, wgs84())
        except QgsProcessingException as error:
            raise _write_error(name, str(error)) from error
        if name in self._named_files:
            self._written.append(self._named_files[name])
        return sink, destination

    def _dress_later(
        self,
        name: str,
        destination: str,
        style: Style | None = None,
        aliases: Mapping[str, str] | None = None,
        band: str = "",
    ) -> None:
        algorithm = self._arguments.algorithm
        self._dressings[destination] = Dressing(
            title=algorithm.parameterDefinition(name).description(),
            algorithm_id=algorithm.id(),
            record=self.record,
            style=style,
            aliases=aliases or {},
            band=band,
        )


def _point_rows(points: Points, columns: Sequence[Column]) -> Iterator[Row]:
    our_columns = [values for _, values in columns]
    for lat, lon, user_values, *our_values in zip(points.lat, points.lon, points.attributes, *our_columns):
        yield point_geometry(lat, lon), [*user_values, *our_values]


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
    one_line = " ".join(reason.split()).rstrip(".")
    return ChdError(f"Cannot write {name} ({one_line}); check its format and the free space there.")
