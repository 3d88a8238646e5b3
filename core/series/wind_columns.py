"""Picking the wind's speed and direction out of an input that also holds other things."""

from __future__ import annotations

import re

import numpy as np

from ..progress import Progress
from ..space.stations import Stations
from ..wording import listing
from .named_series import Series
from .source import Source

_SPEED_NAME = re.compile(
    r"""
    speed
    | ^ws(?![a-z])                             # ws, WS_80m
    | ^wspd
    | ^ff$                                     # the code in synoptic reports
    | ^wind($|[_ ]?[(\[]?(m/?s|kn|kt|km))      # wind alone or with a unit: wind_ms, Wind (kn)
    """,
    re.IGNORECASE | re.VERBOSE,
)
#: The flags, codes and other statistics that stand beside a station's mean speed, and are named after it.
_COMPANION_NAME = re.compile(
    r"""
    [_ ](q|j|id|flag|qc|std|sd|stdev|min|max)($|[_ ])      # wind_speed_q, speed max
    | ^(max|min|std)
    | gust
    | unit
    """,
    re.IGNORECASE | re.VERBOSE,
)


def speed_columns(source: Source, but: str, progress: Progress) -> list[str]:
    """The columns of a table to read as wind speeds, when the user has named none.

    They are those named like a speed, or failing that, all. The column called ``but`` is never among them. The list
    is empty if there is nothing to leave out, and for a grid.
    """
    if not isinstance(source.places, Stations):
        return []
    names = source.places.names
    candidates = [name for name in names if name.casefold() != but.casefold()]
    named_as_speeds = [name for name in candidates if _is_speed_name(name)]
    chosen = named_as_speeds or candidates
    if len(chosen) == len(names):
        return []
    progress.info(f"Taking {listing(chosen)} as the wind speed; set `VARIABLE` to use other columns.")
    return chosen


def _is_speed_name(name: str) -> bool:
    return bool(_SPEED_NAME.search(name)) and not _COMPANION_NAME.search(name)


def directions_from_components(source: Source, series: Series, progress: Progress) -> Series | None:
    """Where the wind comes from, at the cells and times of series that were extracted from this source.

    With u the eastward and v the northward component, in degrees clockwise from the grid's north::

        direction = atan2(-u, -v) mod 360

    It is None if the input has no components, or if the speeds are daily values, which have no one direction.
    """
    raw = source.raw
    if not raw.has_components or source.is_aggregated:
        return None
    is_inside = series.cells >= 0
    cells = series.cells[is_inside]
    window = raw.places.window_of(cells)
    positions = window.position(cells)
    raw_steps = np.searchsorted(raw.times.seconds, series.times.seconds)

    runs = []
    for eastward, northward in raw.components(window, raw_steps, progress):
        radians = np.arctan2(-eastward[:, positions], -northward[:, positions])
        runs.append(np.degrees(radians) % 360)
    directions = np.full(series.values.shape, np.nan)
    directions[:, is_inside] = np.concatenate(runs)
    return Series(series.times, series.names, directions)
