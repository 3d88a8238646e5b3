"""Reading whole series into memory: those of INPUT, and further ones from other columns or files."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ...core.errors import NeedsChoice
from ...core.preparation.opening import open_source
from ...core.progress import Progress, muted
from ...core.reading.options import Reading
from ...core.reading.tables.zone_choice import FurtherReading
from ...core.series.extraction import extract
from ...core.series.named_series import Series
from ...core.series.source import Source
from ...core.series.wind_columns import speed_columns
from ...core.space.stations import Stations
from . import parameters as declare
from .arguments import Arguments
from .data_input import RecordKeeper, opened_input, reading_of
from .data_parameters import reading_parameters
from .points_input import origins_of

#: Groups of INPUT's reading options that a further series may share, as names of ``Reading``'s fields.
PERIOD = ("start", "end", "months", "aggregate")
VALID_RANGE = ("valid_min", "valid_max")
CONVERSION = (
    "convert",
    "deseasonalise",
    "units",
    "hub_height",
    "data_height",
    "shear",
    "power_curve",
    "accumulation_hours",
)
#: These say how to read a file and not what to take from it, so every further series shares them.
_ALWAYS_SHARED = ("date_order", "decimal", "reader", "memory_mb")
#: Stands in the metadata that is saved beside each of the toolbox's outputs.
_OWN_MARK = b"Made by chd:"


def series_parameters(optional: bool = False) -> list[declare.Parameter]:
    """INPUT with its reading options, and the origins at which to take series from a grid."""
    return [
        *reading_parameters(optional=optional),
        *declare.advanced(*declare.origins(), declare.name_field("ORIGINS")),
    ]


def input_series(arguments: Arguments, outputs: RecordKeeper, progress: Progress, **changes: Any) -> Series:
    """The series of INPUT. ``changes`` replace the user's reading options of the same names."""
    with opened_input(arguments, outputs, progress, **changes) as source:
        return series_at_origins(source, arguments, progress)


def series_at_origins(source: Source, arguments: Arguments, progress: Progress) -> Series:
    """The series at the user's origins, or without origins, all those of a table."""
    origins = origins_of(arguments)
    if not origins:
        return extract(source, None, None, progress)
    return extract(source, (origins.lat, origins.lon), origins.names(arguments["NAME_FIELD"]), progress)


def file_or_input(arguments: Arguments, file_parameter: str) -> str:
    """The name of this optional file parameter if the user gave it, and otherwise "INPUT"."""
    return file_parameter if arguments.is_given(file_parameter) else "INPUT"


def further_series(
    arguments: Arguments, file_parameter: str, variable: str, progress: Progress, *, sharing: Sequence[str]
) -> Series:
    """``variable`` from the file that ``file_parameter`` names, read with those of INPUT's options in ``sharing``.

    The origins apply to a grid only; a table gives all its series.
    """
    reading = _further_reading(arguments, file_parameter, variable, sharing)
    with open_source(arguments[file_parameter], reading, progress) as source:
        if isinstance(source.places, Stations):
            return extract(source, None, None, progress)
        return series_at_origins(source, arguments, progress)


def wind_variable(
    arguments: Arguments,
    progress: Progress,
    *,
    file_parameter: str = "INPUT",
    variable_parameter: str = "VARIABLE",
    except_column: str = "",
) -> str:
    """The variable to read as wind speed: the user's choice, or else a table's columns that are named as speeds.

    It is empty if there is nothing to narrow down, as for a grid.
    """
    if arguments[variable_parameter]:
        return arguments[variable_parameter]
    reading = _further_reading(arguments, file_parameter, variable="", sharing=())
    try:
        # Muted, since the file is opened again for its values and then logs the same lines.
        with open_source(arguments[file_parameter], reading, muted(progress)) as source:
            columns = speed_columns(source, except_column, progress)
    except NeedsChoice as question:
        raise question.renamed(VARIABLE=variable_parameter) from None
    return ",".join(_quoted_if_needed(column) for column in columns)


def _quoted_if_needed(column: str) -> str:
    return f'"{column}"' if "," in column else column


def _further_reading(arguments: Arguments, file_parameter: str, variable: str, sharing: Sequence[str]) -> Reading:
    """Default reading options, but for those that are shared with INPUT.

    Another file takes TIME_ZONE only if it states no zone, and is none of our own series tables, which are in UTC.
    """
    input_reading = reading_of(arguments)
    options = {name: getattr(input_reading, name) for name in (*_ALWAYS_SHARED, *sharing)}
    if file_parameter == "INPUT":
        # SELECT names dimensions that only this file need have.
        return Reading(variable, select=input_reading.select, time_zone=input_reading.time_zone, **options)
    time_zone = "" if _is_own_output(arguments[file_parameter]) else input_reading.time_zone
    return FurtherReading(variable, time_zone=time_zone, **options)


def _is_own_output(path_text: str) -> bool:
    try:
        return _OWN_MARK in Path(path_text).expanduser().with_suffix(".qmd").read_bytes()
    except (OSError, ValueError):
        return False
