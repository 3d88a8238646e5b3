"""Reading whole series for the scenario algorithms."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ..core.data.extraction import Series, extract
from ..core.data.options import Reading
from ..core.data.places import Stations
from ..core.data.reading import open_source
from ..core.data.source import Source
from ..core.data.wind_series import speed_columns
from ..core.progress import Progress
from . import parameters as declare
from .arguments import Arguments
from .outputs import Outputs
from .places import origins_of
from .reading import opened_input, reading_of, reading_parameters


def series_parameters(optional: bool = False) -> list[declare.Parameter]:
    """A grid also needs the places to take series from."""
    return [*reading_parameters(optional), *declare.advanced(*declare.origins(), declare.name_field("ORIGINS"))]


def series_at_origins(source: Source, arguments: Arguments, progress: Progress) -> Series:
    points = origins_of(arguments)
    names = points.names(arguments["NAME_FIELD"]) if points else None
    return extract(source, (points.lat, points.lon) if points else None, names, progress)


def input_series(arguments: Arguments, outputs: Outputs, progress: Progress, **changes: Any) -> Series:
    with opened_input(arguments, outputs, progress, **changes) as source:
        return series_at_origins(source, arguments, progress)


def _speed_variable(path: str, reading: Reading, progress: Progress) -> str:
    with open_source(path, reading, replace(progress, info=lambda _: None, warn=lambda _: None)) as source:
        return ",".join(f'"{name}"' if "," in name else name for name in speed_columns(source))


def _as_stored(reading: Reading, **changes: Any) -> Reading:
    """The same period and spelling, without what changes the values."""
    shared = ("select", "start", "end", "months", "aggregate", "date_order", "decimal", "reader", "memory_mb")
    return Reading(**{**{name: getattr(reading, name) for name in shared}, **changes})


def wind_variable(arguments: Arguments, progress: Progress, parameter: str = "INPUT") -> str:
    """VARIABLE, or if that is empty, a table's columns of wind speed."""
    return arguments["VARIABLE"] or _speed_variable(arguments[parameter], _as_stored(reading_of(arguments)), progress)


def _whole(path: str, reading: Reading, arguments: Arguments, progress: Progress) -> Series:
    with open_source(path, reading, progress) as source:
        if isinstance(source.places, Stations):
            return extract(source, None, None, progress)
        return series_at_origins(source, arguments, progress)


def scenario_wind(arguments: Arguments, parameter: str, progress: Progress) -> Series:
    """All the wind in a file of its own, whatever period was fitted."""
    reading = _as_stored(reading_of(arguments), select="", start="", end="", months="", aggregate="none")
    reading = replace(reading, variable=_speed_variable(arguments[parameter], reading, progress))
    return _whole(arguments[parameter], reading, arguments, progress)


def other_series(
    arguments: Arguments, parameter: str, variable: str, progress: Progress, as_input: bool = False
) -> Series:
    """From the file ``parameter``, or else from INPUT. It shares INPUT's period, but is converted only ``as_input``."""
    parameter, reading = (
        parameter if arguments.is_given(parameter) else "INPUT",
        reading_of(arguments, variable=variable),
    )
    if not as_input:
        reading = _as_stored(reading, variable=variable, select=reading.select if parameter == "INPUT" else "")
    return _whole(arguments[parameter], reading, arguments, progress)
