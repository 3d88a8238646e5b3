"""Writing a run's outputs: all of them or none, each with its style, aliases and metadata."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any, Callable

from qgis.core import QgsField, QgsWkbTypes

from ...core.errors import ChdError
from ...core.files import require_uncut, scratch_folder, write_errors_for
from ...core.progress import Progress
from ...core.reports.page import Report
from ...core.series.named_series import Series
from ...core.series.raster import Raster
from ...core.writing.raster_files import write_raster
from ...core.writing.series_table import write_series
from ..inputs.arguments import Arguments
from ..inputs.user_points import Points
from ..required_packages import matplotlib_fault
from .attributes import user_fields_beside
from .destinations import check_destinations, is_appending
from .dressing import Dressing, Style
from .geometries import point_geometry
from .replacing import replace_outputs, require_replaceable
from .sinks import Features, Row, features_of, write_directly, write_draft
from .staging import Stage
from .targets import Target

#: A field, and its value for each feature.
Column = tuple[QgsField, Iterable[Any]]


class Outputs:
    """Where an algorithm writes. Each method takes the ``name`` of an output parameter.

    An output that the user skipped is passed over. Making an ``Outputs`` checks every destination, so that a bad one is
    refused before the work. The methods write only drafts. These replace any earlier outputs when the ``with`` block
    ends without an error, and are otherwise thrown away.
    """

    def __init__(self, arguments: Arguments, progress: Progress) -> None:
        self._arguments = arguments
        self._progress = progress
        self._named_files = check_destinations(arguments)
        self._scratch_folders = ExitStack()
        self._stages: list[Stage] = []
        #: The layers that can have no draft, by name. They are written once all the drafts have succeeded.
        self._held_back: dict[str, tuple[Features, Dressing]] = {}
        #: By destination, for the temporary layers and those that QGIS will load.
        self.dressings: dict[str, Dressing] = {}
        #: Where each output went, as Processing returns it.
        self.results: dict[str, Any] = {}
        #: What was read and run, for the outputs' metadata.
        self.record: dict[str, str] = {}

        replaced = [target for name, target in self._named_files.items() if self._can_have_draft(name)]
        require_replaceable(replaced, arguments.context, progress)
        if arguments.has_parameter("REPORT") and self.is_wanted("REPORT"):
            _require_matplotlib()

    def __enter__(self) -> Outputs:
        return self

    def __exit__(self, error_type: type | None, *_: object) -> None:
        with self._scratch_folders:
            if error_type is None:
                self._finish_drafts()
                self._write_held_back()
                replace_outputs(self._stages, self._arguments.context, self._progress)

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
        target = self._named_files.get(name)
        features = features_of(fields, geometry_type, rows, target, self._progress)
        dressing = self._dressing(name, style, aliases={field.name(): field.alias() for field in fields})
        if target is not None and self._can_have_draft(name):
            folder = self._new_folder(target)
            target = write_draft(self._arguments, name, features, target, folder)
            self._add_stage(name, Stage(target, folder, dressing), target.source)
        else:
            self._held_back[name] = (features, dressing)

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
        if self.is_wanted(name):
            write_series(self._draft_path(name, "FileOutput", self._dressing(name)), series, progress)

    def report(self, name: str, make: Callable[[], Report]) -> None:
        """Write an HTML page. Drawing it takes time, so ``make`` is called only if the output is wanted."""
        if not self.is_wanted(name):
            return
        report = make()
        self._progress.check()
        report.write(self.path(name))

    def raster(self, name: str, raster: Raster, style: Style) -> None:
        """Write a GeoTIFF or NetCDF file, which opens showing its first band."""
        self._progress.check()
        if not raster.has_projection:
            self._progress.warn(
                "The grid's projection is unknown, so the raster is resampled to latitude and longitude."
            )
        self.record.update(raster.record)
        first_band = next(iter(raster.bands))
        write_raster(raster, self._draft_path(name, "OutputLayer", self._dressing(name, style, band=first_band)))

    def path(self, name: str) -> str:
        """Where to write a file output of any other kind."""
        return self._draft_path(name, "FileOutput", dressing=None)

    def _can_have_draft(self, name: str) -> bool:
        """True for a file or a GeoPackage's table that is written anew."""
        target = self._named_files[name]
        is_in_other_database = bool(target.table) and target.suffix != ".gpkg"
        return not (is_in_other_database or is_appending(self._arguments, name))

    def _draft_path(self, name: str, kind: str, dressing: Dressing | None) -> str:
        """Where to write the file. ``kind`` is that of ``Arguments.read``, which also names a temporary file."""
        destination = self._arguments.read(kind, name)
        target = Target(Path(destination))
        stage = Stage(target, self._new_folder(target), dressing)
        self._add_stage(name, stage, destination)
        return str(stage.draft.path)

    def _new_folder(self, target: Target) -> Path:
        with write_errors_for(target.path):
            return self._scratch_folders.enter_context(scratch_folder(target.path))

    def _add_stage(self, name: str, stage: Stage, destination: str) -> None:
        self._stages.append(stage)
        self.results[name] = destination
        if stage.dressing is not None:
            self.dressings[destination] = stage.dressing

    def _finish_drafts(self) -> None:
        """Store each draft's dressing with it, now that the record is complete, and check that nothing was cut."""
        for stage in self._stages:
            with write_errors_for(stage.target.path):
                require_uncut(stage.folder)
                if stage.dressing is not None:
                    stage.dressing.save_with(stage.draft)
                    require_uncut(stage.folder)
        self._progress.check()

    def _write_held_back(self) -> None:
        for name, (features, dressing) in self._held_back.items():
            is_appended = is_appending(self._arguments, name)
            appended_to = self._named_files.get(name) if is_appended else None
            destination = write_directly(self._arguments, name, features, appended_to)
            self.results[name] = destination
            if not is_appended:  # the user's own layer keeps its look
                self.dressings[destination] = dressing
        self._held_back.clear()

    def _dressing(
        self, name: str, style: Style | None = None, aliases: Mapping[str, str] | None = None, band: str = ""
    ) -> Dressing:
        algorithm = self._arguments.algorithm
        return Dressing(
            title=algorithm.parameterDefinition(name).description(),
            algorithm_id=algorithm.id(),
            record=self.record,
            style=style,
            aliases=aliases or {},
            band=band,
        )


def _require_matplotlib() -> None:
    fault = matplotlib_fault()
    if fault is not None:
        raise ChdError(fault)


def _point_rows(points: Points, columns: Sequence[Column]) -> Iterator[Row]:
    our_columns = [values for _, values in columns]
    for lat, lon, user_values, *our_values in zip(points.lat, points.lon, points.attributes, *our_columns):
        yield point_geometry(lat, lon), [*user_values, *our_values]
