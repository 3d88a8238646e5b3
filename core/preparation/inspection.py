"""Describing an input as a run would see it: its variables, places, times and values."""

from __future__ import annotations

from contextlib import ExitStack
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..errors import NeedsChoice
from ..progress import Progress
from ..reading.options import Reading
from ..series.memory import BYTES_PER_MEGABYTE
from ..series.moments import Moments
from ..series.offered import OfferedVariable
from ..series.source import Source
from ..series.times import Times, duration_text
from ..space.curved_grid import CurvedGrid
from ..space.grid import Grid
from ..space.places import Places
from ..space.stations import Stations
from ..wording import counted
from .opening import open_source
from .raw_solar import warn_if_raw_solar

#: Grids mostly come in single precision, and tables are held in double.
_BYTES_PER_GRID_VALUE = 4
_BYTES_PER_TABLE_VALUE = 8


@dataclass(frozen=True)
class Inspection:
    """What was found in an input. Its texts may name options in backticks (see ``wording``)."""

    #: From a heading such as "Period" to its text, in the order in which to show them.
    facts: dict[str, str]
    variables: list[OfferedVariable]
    #: What a run would ask for or warn about.
    remarks: list[str]
    steps: int
    cells: int
    #: Of all steps at all cells, from 0 to 1.
    missing_share: float


def inspect(data: Any, reading: Reading, progress: Progress) -> Inspection:
    """Read all of the input once, and describe it. Warnings become remarks."""
    remarks: list[str] = []
    remarking = replace(progress, warn=remarks.append)
    with ExitStack() as cleanup:
        source = _open_with_first_choices(data, reading, cleanup, remarking)
        warn_if_raw_solar(source, remarking)
        moments = _moments_of_cells(source, progress)

    value_count = source.places.size * source.steps
    missing_count = int(value_count - moments.count.sum())
    missing_share = missing_count / value_count
    facts = {key.capitalize(): text for key, text in source.record.items()}
    facts.update(_place_facts(source.places))
    facts.update(_time_facts(source.times))
    facts["Values"] = _range_text(moments, source.units)
    facts["Missing values"] = f"{missing_count:,} ({missing_share:.2%})"
    facts.update(_constant_facts(moments, source.places))
    facts["Memory"] = _memory_text(source)
    return Inspection(
        facts=facts,
        variables=list(source.offered.values()),
        remarks=list(dict.fromkeys(remarks)),  # each attempt to open repeats the warnings of the one before
        steps=source.steps,
        cells=source.places.size,
        missing_share=missing_share,
    )


def _open_with_first_choices(data: Any, reading: Reading, cleanup: ExitStack, progress: Progress) -> Source:
    """Open the input. Where a run would stop to ask for a choice, warn with the question and take the first answer."""
    while True:
        try:
            return cleanup.enter_context(open_source(data, reading, progress))
        except NeedsChoice as question:
            is_already_tried = all(getattr(reading, option) == value for option, value in question.example.items())
            if is_already_tried:
                raise
            progress.warn(question.message)
            reading = replace(reading, **question.example)


def _moments_of_cells(source: Source, progress: Progress) -> Moments:
    moments = Moments(source.places.size)
    for slab in source.stream(source.places.whole, progress):
        moments.add(slab.values)
    return moments


def _place_facts(places: Places) -> dict[str, str]:
    if not isinstance(places, Grid):
        return {"Places": str(places)}
    middle_cell = places.size // 2
    height_km, width_km = places.cell_sides_km(middle_cell)
    return {
        "Grid": f"{_kind_of_grid(places)}; {places}",
        "Cell": f"about {height_km:.3g} by {width_km:.3g} km",
    }


def _kind_of_grid(grid: Grid) -> str:
    if isinstance(grid, CurvedGrid):
        if grid.plane is None:
            return "curved"
        return str(grid.plane.projection.attrs.get("grid_mapping_name", "projected"))
    if grid.wraps:
        return "latitude-longitude, around the globe"
    return "latitude-longitude"


def _time_facts(times: Times) -> dict[str, str]:
    steps = counted(len(times), "step")
    if not times.is_known:
        return {"Period": f"{steps}, without dates"}
    return {
        "Period": f"{times.text(0)} to {times.text(-1)} UTC, {steps}, {times.calendar} calendar",
        "Step": duration_text(times.step_seconds),
        "Gaps in time": _gaps_text(times),
    }


def _gaps_text(times: Times) -> str:
    breaks = times.breaks()
    if not breaks.size:
        return "none"
    before_first = times.text(breaks[0] - 1)
    longest = duration_text(np.diff(times.seconds).max())
    return f"{counted(breaks.size, 'uneven step')}, the first after {before_first}; the longest is {longest}"


def _range_text(moments: Moments, units: str) -> str:
    lowest = np.fmin.reduce(moments.low)
    highest = np.fmax.reduce(moments.high)
    return f"{lowest:.6g} to {highest:.6g} {units}".strip()


def _constant_facts(moments: Moments, places: Places) -> dict[str, str]:
    """How many series never vary, and so have no correlation."""
    noun = "series" if isinstance(places, Stations) else "cells"
    varying_count = np.count_nonzero(moments.high > moments.low)
    return {f"Empty or constant {noun}": f"{places.size - varying_count:,}"}


def _memory_text(source: Source) -> str:
    value_count = source.places.size * source.steps
    if isinstance(source.places, Stations):
        table_mb = _BYTES_PER_TABLE_VALUE * value_count / BYTES_PER_MEGABYTE
        return f"{table_mb:,.1f} MB; a table is held whole"
    grid_mb = _BYTES_PER_GRID_VALUE * value_count / BYTES_PER_MEGABYTE
    return f"{grid_mb:,.1f} MB if held whole; it is read in slabs, within `MEMORY_MB={source.memory.megabytes}`"
