"""What the reader sees in an input."""

from __future__ import annotations

from contextlib import ExitStack
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..errors import NeedsChoice
from ..progress import Progress
from ..reading.options import Reading
from ..series.moments import Moments
from ..series.source import Source
from ..series.times import duration_text
from ..space.curved_grid import CurvedGrid
from ..space.grid import Grid
from ..space.stations import Stations
from .opening import open_source
from .solar import warn_if_raw_solar


@dataclass(frozen=True)
class Inspection:
    facts: dict[str, str]
    #: Name, units and description of everything that VARIABLE can name.
    variables: list[tuple[str, str, str]]
    #: What a run would ask for or warn about.
    remarks: list[str]
    steps: int
    cells: int
    missing_share: float


def inspect(data: Any, reading: Reading, progress: Progress) -> Inspection:
    """Where a run would stop to ask for a choice, this notes the question and describes the first answer."""
    remarks: list[str] = []
    noting = replace(progress, warn=remarks.append)
    with ExitStack() as cleanup:
        while True:
            try:
                source = cleanup.enter_context(open_source(data, reading, noting))
                break
            except NeedsChoice as question:
                answered = replace(reading, **question.example)
                if all(getattr(reading, name) == value for name, value in question.example.items()):
                    raise
                remarks.append(question.message)
                reading = answered
        warn_if_raw_solar(source, noting)
        values, missing_share = _values(source, progress)
        facts = {
            **{key.capitalize(): value for key, value in source.record.items()},
            **_places(source),
            **_times(source),
        }
        variables = [(name, *about) for name, about in source.offered.items()]
        facts.update(values, Memory=_memory(source))
        return Inspection(
            facts, variables, list(dict.fromkeys(remarks)), source.steps, source.places.size, missing_share
        )


def _places(source: Source) -> dict[str, str]:
    places = source.places
    if not isinstance(places, Grid):
        return {"Places": str(places)}
    height, width = places.cell_sides_km(places.size // 2)
    kind = "latitude-longitude" + ", around the globe" * bool(places.wraps)
    if isinstance(places, CurvedGrid):
        kind = str(places.plane.projection.attrs.get("grid_mapping_name", "projected")) if places.plane else "curved"
    return {"Grid": f"{kind}; {places}", "Cell": f"about {height:.3g} by {width:.3g} km"}


def _times(source: Source) -> dict[str, str]:
    times = source.times
    if not times.is_known:
        return {"Period": f"{source.steps:,} steps, without dates"}
    breaks = times.breaks()
    gaps = "none"
    if breaks.size:
        longest = duration_text(np.diff(times.seconds).max())
        gaps = f"{breaks.size:,} uneven steps, the first after {times.text(breaks[0] - 1)}; the longest is {longest}"
    return {
        "Period": f"{times.text(0)} to {times.text(-1)} UTC, {source.steps:,} steps, {times.calendar} calendar",
        "Step": duration_text(times.step_seconds),
        "Gaps in time": gaps,
    }


def _values(source: Source, progress: Progress) -> tuple[dict[str, str], float]:
    size = source.places.size
    moments = Moments(size)
    for slab in source.stream(source.places.whole, progress):
        moments.add(slab.values)
    low, high, missing = moments.low, moments.high, int(size * source.steps - moments.count.sum())
    share, noun = missing / (size * source.steps), "series" if isinstance(source.places, Stations) else "cells"
    return {
        "Values": f"{np.fmin.reduce(low):.6g} to {np.fmax.reduce(high):.6g} {source.units}".strip(),
        "Missing values": f"{missing:,} ({share:.2%})",
        f"Empty or constant {noun}": f"{(~(high > low)).sum():,}",
    }, share


def _memory(source: Source) -> str:
    whole_mb = 4 * source.places.size * source.steps / 2**20
    if isinstance(source.places, Stations):
        return f"{2 * whole_mb:,.1f} MB; a table is held whole"
    return f"{whole_mb:,.1f} MB if held whole; it is read in slabs within `MEMORY_MB` ({source.memory.megabytes:,})"
