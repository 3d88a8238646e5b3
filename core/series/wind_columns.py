"""Picking the wind out of an input that also holds other things."""

from __future__ import annotations

import re

import numpy as np

from ..progress import Progress
from ..space.stations import Stations
from ..wording import listing
from .named_series import Series
from .source import Source

_SPEED = re.compile(r"speed|^ws(?![a-z])|^wspd|^ff$|^wind($|[_ ]?[(\[]?(m/?s|kn|kt|km))", re.IGNORECASE)
#: The flags, codes and other statistics that stand beside a station's readings.
_OTHER = re.compile(r"[_ ](q|j|id|flag|qc|std|sd|stdev|min|max)($|[_ ])|^(max|min|std)|gust|unit", re.IGNORECASE)


def speed_columns(source: Source, but: str, progress: Progress) -> list[str]:
    """A table's columns that are named as wind speeds, or else all ``but`` one; nothing if that is all of them."""
    names = source.places.names if isinstance(source.places, Stations) else []
    rest = [name for name in names if name.casefold() != but.casefold()]
    speeds = [name for name in rest if _SPEED.search(name) and not _OTHER.search(name)] or rest
    if len(speeds) == len(names):
        return []
    progress.info(f"Taking {listing(speeds)} as the wind speed; name other columns in `VARIABLE`.")
    return speeds


def directions_from_components(source: Source, series: Series, progress: Progress) -> Series | None:
    """Where the wind comes from, clockwise from the grid's north; None unless the input has components."""
    raw = source.raw
    if not raw.has_components or source.is_aggregated:
        return None
    inside = series.cells >= 0
    window = raw.places.window_of(series.cells[inside])
    positions, runs = window.position(series.cells[inside]), []
    for components in raw.components(window, np.searchsorted(raw.times.seconds, series.times.seconds), progress):
        east, north = (values[:, positions] for values in components)
        runs.append(np.degrees(np.arctan2(-east, -north)) % 360)
    directions = np.full(series.values.shape, np.nan)
    directions[:, inside] = np.concatenate(runs)
    return Series(series.times, series.names, directions)
