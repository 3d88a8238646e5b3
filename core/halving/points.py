"""The CHD at given origins: find their cells, and read the data in as few passes as their fields need."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Callable

import numpy as np
from numpy.typing import ArrayLike

from ..correlation.fields import CorrelationField, OutOfReach, visit_fields
from ..correlation.record_checks import check_record
from ..correlation.shared_times import check_shared_times
from ..errors import ChdError
from ..progress import Progress
from ..series.source import Source
from ..space.stations import Stations
from .assessment import assess_origin
from .estimators import METHODS, Method, Settings
from .results import OriginResult

#: Stands for the cell of an origin that lies outside the data.
_OUTSIDE = -1
#: Each further pass reads this many times as far, so that a few passes span the globe.
_WIDENING = 4
#: Whether another pass will follow is not known beforehand, so each takes this share of the progress that is left.
_PASS_SHARE = 0.9


@dataclass(frozen=True)
class Extras:
    """What to work out beside each origin's row of numbers."""

    footprints: bool = False
    #: For how many of the first origins to keep what a plot needs.
    details: int = 0


def settings_for(source: Source, settings: Settings, progress: Progress) -> Settings:
    """The settings that will really be used: as given on a grid, and with the method "fit" for stations."""
    if not isinstance(source.places, Stations):
        return settings
    progress.info("Stations have no circles to sample or check, so each one's curve is fitted to all the others.")
    return replace(settings, method="fit")


def locate_origins(source: Source, lat: ArrayLike, lon: ArrayLike, progress: Progress) -> np.ndarray:
    """The cell nearest to each origin, or -1 for an origin outside the data."""
    cells, is_inside = source.places.locate(lat, lon)
    # The cells of a global grid reach half a cell past the poles.
    is_inside &= np.abs(lat) <= 90.0
    if not is_inside.all():
        outside = (~is_inside).sum()
        progress.warn(f"{outside:,} of {is_inside.size:,} origins lie outside the data ({source.places.extent}).")
    return np.where(is_inside, cells, _OUTSIDE)


def all_stations(source: Source) -> np.ndarray:
    """The origins when none are given: every station of a table. A grid has no such default."""
    if not isinstance(source.places, Stations):
        raise ChdError("There is no origin. Set `ORIGINS` to at least one place on the grid.")
    source.places.require_placed()
    return np.arange(source.places.size)


def estimate_origins(
    source: Source, cells: np.ndarray, settings: Settings, extras: Extras, progress: Progress
) -> list[OriginResult]:
    """One result for each of these cells, in their order. A cell may repeat, and -1 gets the status "outside"."""
    check_record(source, progress)
    if extras.footprints and isinstance(source.places, Stations):
        progress.warn("Footprints need a grid, so `FOOTPRINTS` stays empty.")

    inside_cells = cells[cells != _OUTSIDE]
    detailed_cells = set(inside_cells[: extras.details].tolist())
    results = {_OUTSIDE: OriginResult(method=settings.method, status="outside")}

    def assess(field: CorrelationField) -> None:
        results[field.origin] = assess_origin(
            field, settings, progress, with_detail=field.origin in detailed_cells, with_footprint=extras.footprints
        )

    _visit_ever_wider(source, np.unique(inside_cells), METHODS[settings.method], assess, progress)
    for cell in _stations_without_shared_times(source, results, progress):
        results[cell] = replace(results[cell], status="no_data")
    return [results[cell] for cell in cells.tolist()]


def _stations_without_shared_times(source: Source, results: dict[int, OriginResult], progress: Progress) -> list[int]:
    """The origins that share too few times with every other station. They are reported, or refused if all do."""
    if not isinstance(source.places, Stations):
        return []
    placed = source.places.placed
    lacking = [cell for cell, row in results.items() if row.samples is not None and row.samples < placed.size - 1]
    return check_shared_times(source, np.array(lacking, dtype=int), placed, progress.part(1.0, 1.0)).tolist()


def _visit_ever_wider(
    source: Source, origins: np.ndarray, method: Method, visit: Callable[[CorrelationField], None], progress: Progress
) -> None:
    """Call ``visit`` with each origin's field, and again with a wider one for as long as it raises ``OutOfReach``."""
    out_of_reach: list[int] = []

    def try_visit(field: CorrelationField) -> None:
        try:
            visit(field)
        except OutOfReach:
            out_of_reach.append(field.origin)

    waiting = origins
    reach_km = method.first_reach_km
    done = 0.0
    while waiting.size:
        done_after_pass = done + _PASS_SHARE * (1.0 - done)
        visit_fields(source, waiting, reach_km, method.time_blocks, try_visit, progress.part(done, done_after_pass))
        done = done_after_pass
        waiting = np.array(out_of_reach)
        out_of_reach.clear()
        if waiting.size:
            reach_km *= _WIDENING
            progress.info(f"Widening the search to {reach_km:,.0f} km for {waiting.size:,} of the origins.")
    progress.update(1.0)
