"""Reading whole series for the scenario algorithms."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from ...core.errors import NeedsChoice
from ...core.preparation.opening import open_source
from ...core.progress import Progress
from ...core.reading.options import Reading
from ...core.series.extraction import extract
from ...core.series.named_series import Series
from ...core.series.source import Source
from ...core.series.wind_columns import speed_columns
from ...core.space.stations import Stations
from ..outputs.run_outputs import Outputs
from . import parameters as declare
from .arguments import Arguments
from .data_input import opened_input, reading_of
from .data_parameters import reading_parameters
from .points_input import origins_of

#: Groups of reading options that a further series may share with INPUT.
PERIOD = ("start", "end", "months", "aggregate")
RANGE = ("valid_min", "valid_max")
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


def series_parameters(optional: bool = False) -> list[declare.Parameter]:
    """A grid also needs the places to take series from."""
    return [
        *reading_parameters(optional=optional),
        *declare.advanced(*declare.origins(), declare.name_field("ORIGINS")),
    ]


def series_at_origins(source: Source, arguments: Arguments, progress: Progress) -> Series:
    points = origins_of(arguments)
    names = points.names(arguments["NAME_FIELD"]) if points else None
    return extract(source, (points.lat, points.lon) if points else None, names, progress)


def input_series(arguments: Arguments, outputs: Outputs, progress: Progress, **changes: Any) -> Series:
    with opened_input(arguments, outputs, progress, **changes) as source:
        return series_at_origins(source, arguments, progress)


def _reading(arguments: Arguments, parameter: str, variable: str, *kept: Sequence[str]) -> Reading:
    """For a further series: of INPUT's options, those that say how files are spelled, and those ``kept``."""
    reading = reading_of(arguments)
    names = ["date_order", "decimal", "reader", "memory_mb", *["select"] * (parameter == "INPUT"), *chain(*kept)]
    return Reading(variable, **{name: getattr(reading, name) for name in names})


def wind_variable(
    arguments: Arguments, progress: Progress, parameter: str = "INPUT", named_by: str = "VARIABLE", but: str = ""
) -> str:
    """The parameter ``named_by``, or if that is empty, a table's columns of wind speed."""
    if arguments[named_by]:
        return arguments[named_by]
    quiet = replace(progress, info=lambda _: None, warn=lambda _: None)
    try:
        with open_source(arguments[parameter], _reading(arguments, parameter, ""), quiet) as source:
            return ",".join(f'"{name}"' if "," in name else name for name in speed_columns(source, but, progress))
    except NeedsChoice as question:
        raise question.renamed(VARIABLE=named_by) from None


def other_series(
    arguments: Arguments, parameter: str, variable: str, progress: Progress, *kept: Sequence[str]
) -> Series:
    """From the file ``parameter``, or else from INPUT, with the groups of INPUT's options that are ``kept``."""
    parameter = parameter if arguments.is_given(parameter) else "INPUT"
    with open_source(arguments[parameter], _reading(arguments, parameter, variable, *kept), progress) as source:
        if isinstance(source.places, Stations):
            return extract(source, None, None, progress)
        return series_at_origins(source, arguments, progress)
