"""The parameters of every algorithm that reads data."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from ..core.data.conversion import CONVERSIONS
from ..core.data.formats.opening import READERS
from ..core.data.reading import LEAST_MEMORY_MB, Reading, open_source
from ..core.data.source import Source
from ..core.progress import Progress
from . import parameters as declare
from .about import tr
from .arguments import Arguments
from .outputs import Outputs


def reading_parameters() -> list[declare.Parameter]:
    reader_labels = (tr("Automatic"), "GDAL", tr("xarray with netCDF4"))
    return [
        declare.file(
            "INPUT",
            tr("Weather data"),
            tr("A NetCDF file with series on a latitude-longitude grid."),
            "NetCDF (*.nc *.nc4)",
        ),
        declare.text(
            "VARIABLE",
            tr("Variable, or wind components as u100,v100"),
            tr("Leave it empty if the file has one candidate; otherwise the error lists them."),
        ),
        declare.choice(
            "CONVERT",
            tr("Convert"),
            tr("A turbine's output decorrelates sooner than wind speed does, so convert speeds to study farms."),
            CONVERSIONS,
        ),
        *declare.advanced(
            declare.choice(
                "READER",
                tr("Reader"),
                tr("Both give the same numbers. GDAL comes with QGIS, and is the automatic choice."),
                dict(zip(READERS, reader_labels)),
            ),
            declare.whole(
                "MEMORY_MB",
                tr("Memory to use (MB)"),
                tr("Less memory means more passes over the data, and the same result."),
                Reading.memory_mb,
                LEAST_MEMORY_MB,
            ),
        ),
    ]


@contextmanager
def opened_input(arguments: Arguments, outputs: Outputs, progress: Progress) -> Iterator[Source]:
    with open_source(arguments["INPUT"], arguments.options(Reading), progress) as source:
        outputs.record.update(source.record)
        yield source
