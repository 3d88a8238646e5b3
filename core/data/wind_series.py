"""Picking the wind out of an input that also holds other things."""

from __future__ import annotations

import re

import numpy as np

from ..progress import Progress
from .extraction import Series
from .places import Stations
from .source import Source

_SPEED = re.compile(r"speed|^ws|^ff$|^wind$", re.IGNORECASE)
#: The quality flags and codes that stand beside a station's readings.
_FLAG = re.compile(r"_(q|j|id|flag|qc)$|gust|unit", re.IGNORECASE)


def speed_columns(source: Source) -> list[str]:
    """The columns of a table that are named as wind speeds, if others are not."""
    names = source.places.names if isinstance(source.places, Stations) else []
    speeds = [name for name in names if _SPEED.search(name) and not _FLAG.search(name)]
    return speeds if len(speeds) < len(names) else []


def directions_from_components(source: Source, series: Series, progress: Progress) -> Series | None:
    """Where the wind comes from, clockwise from the grid's north; None unless the input has components."""
    raw = source.raw
    if "," not in raw.record["variable"] or "aggregate" in source.record:
        return None
    inside = series.cells >= 0
    window = raw.places.window_of(series.cells[inside])
    positions, runs = window.position(series.cells[inside]), []
    for components in raw.components(window, np.searchsorted(raw.times.seconds, series.times.seconds), progress):
        if len(components) != 2:
            return None
        east, north = (values[:, positions] for values in components)
        runs.append(np.degrees(np.arctan2(-east, -north)) % 360)
    directions = np.full(series.values.shape, np.nan)
    directions[:, inside] = np.concatenate(runs)
    return Series(series.times, series.names, directions)
