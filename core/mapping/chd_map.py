"""The exact CHD of every cell in an extent.

A cell's CHD needs its correlations only out to about that distance, so the map never works out all pairs:

1. Guess how far each cell's rings must reach (``reach``).
2. Cut the cells into tiles, and group the tiles to fit in memory (``tiles``).
3. For each group, read the record once and search each origin's rings outward (``tile_group``).
4. Repeat 2 and 3 with a longer reach for the cells where it proved too short.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..correlation.level import require_level
from ..correlation.record_checks import check_record
from ..correlation.sums import GapsFound, sums_per_pair
from ..errors import ChdError
from ..halving.exact import is_resolved
from ..product import warn_if_slow
from ..progress import Progress
from ..series.raster import Band, Raster
from ..series.source import Source
from ..space.area import cells_to_use
from ..space.extent import Extent
from ..space.geodesy import HALF_CIRCUMFERENCE_KM
from ..space.grid import Grid
from ..wording import counted
from .reach import guess_reach, origins_per_guess
from .tile_group import MappedTile, map_group
from .tile_pass import bytes_per_pair
from .tile_search import CellState
from .tiles import TileTask, by_tile, group_tiles, pair_count, plan_tile, tile_of
from .workers import Workers

#: The share of the progress bar for guessing the reach.
_GUESS_SHARE = 0.05
#: Each round takes this share of the bar that is left, since another round may follow.
_ROUND_SHARE = 0.95
#: A reach that proved too short grows by this factor. Each round reads the record again, so few bold steps are best.
_WIDENING = 2.5
_LEFT_BLANK = "the map has no-data there"


@dataclass
class _Results:
    """What is known so far. Each array is [cell of the whole grid]; the bands are NaN where nothing is."""

    state: np.ndarray
    chd_km: np.ndarray
    coverage: np.ndarray
    mean: np.ndarray
    #: How many times the record has been read, each time for one group of tiles.
    passes: int = 0

    @classmethod
    def blank(cls, grid: Grid) -> _Results:
        return cls(
            state=np.full(grid.size, CellState.WAITING),
            chd_km=np.full(grid.size, np.nan, dtype=np.float32),
            coverage=np.full(grid.size, np.nan, dtype=np.float32),
            mean=np.full(grid.size, np.nan, dtype=np.float32),
        )

    def add_pass(self, tiles: list[MappedTile]) -> None:
        self.passes += 1
        for tile in tiles:
            self.state[tile.origins] = tile.findings.state
            self.chd_km[tile.origins] = tile.findings.chd_km
            self.coverage[tile.origins] = tile.findings.coverage
            self.mean[tile.origins] = tile.mean


def map_chd(source: Source, extent: Extent | None, level: float, workers: Workers, progress: Progress) -> Raster:
    """For each cell, the smallest distance at which its ring mean falls to the level.

    The raster's bands are chd_km, coverage (of the ring at that distance) and mean (of the cell's series). Only the
    origins are limited to ``extent``; their rings use all of the data. A map in which no cell has a CHD is an error.
    """
    require_level(level)
    cells = cells_to_use(source.grid, extent, None, progress)
    check_record(source, progress)

    reach_km = _first_reach_km(source, cells, level, workers, progress.part(0.0, _GUESS_SHARE))
    results = _map_in_rounds(source, cells, reach_km, level, workers, progress)
    progress.update(1.0)

    _require_some_value(results.state[cells], level)
    _log_results(source.grid, cells, results, progress)
    return _as_raster(source, cells, results, level)


def _first_reach_km(
    source: Source, cells: np.ndarray, level: float, workers: Workers, progress: Progress
) -> np.ndarray:
    """[cell of the whole grid]: the guessed reach of each of ``cells``, made in batches that fit in memory."""
    in_tile_order = cells[np.argsort(tile_of(source.grid, cells))]
    batches = np.array_split(in_tile_order, math.ceil(cells.size / origins_per_guess(source)))
    equal_costs = [1] * len(batches)
    guesses = workers.run(partial(guess_reach, level=level), batches, equal_costs, progress)

    reach_km = np.zeros(source.grid.size)
    for batch, guess_km in zip(batches, guesses):
        reach_km[batch] = guess_km
    return reach_km


def _map_in_rounds(
    source: Source, cells: np.ndarray, reach_km: np.ndarray, level: float, workers: Workers, progress: Progress
) -> _Results:
    """Map the cells, and then again those whose reach was too short, until none is left. Widens ``reach_km``."""
    results = _Results.blank(source.grid)
    waiting = cells
    gaps = False
    start = _GUESS_SHARE
    while waiting.size:
        stop = start + _ROUND_SHARE * (1.0 - start)
        tasks = _plan_tiles(source.grid, waiting, reach_km, progress)
        try:
            passes = _map_tiles(source, tasks, level, gaps, workers, progress.part(start, stop))
        except GapsFound:
            progress.info(GapsFound.NOTICE)
            gaps = True
            continue
        for tiles in passes:
            results.add_pass(tiles)

        start = stop
        waiting = waiting[results.state[waiting] == CellState.WAITING]
        if waiting.size:
            reach_km[waiting] *= _WIDENING
            progress.info(f"Widening the search for {counted(waiting.size, 'cell')}.")
    return results


def _plan_tiles(grid: Grid, cells: np.ndarray, reach_km: np.ndarray, progress: Progress) -> list[TileTask]:
    """A task for each tile that holds some of the cells, with the longest reach among them."""
    tasks = []
    for tile, origins in by_tile(grid, cells):
        progress.check()
        tile_reach_km = min(reach_km[origins].max(), HALF_CIRCUMFERENCE_KM)
        tasks.append(plan_tile(grid, tile, origins, tile_reach_km))
    return tasks


def _map_tiles(
    source: Source, tasks: list[TileTask], level: float, gaps: bool, workers: Workers, progress: Progress
) -> list[list[MappedTile]]:
    """Group the tasks to fit in memory, and have the workers make one pass for each group."""
    most_pairs = source.memory.sums_bytes // bytes_per_pair(gaps)
    groups = group_tiles(source.grid, tasks, most_pairs, workers.least_groups)
    pair_counts = [pair_count(group) for group in groups]
    sums_per_step = sum(pair_counts) * sums_per_pair(gaps)
    warn_if_slow(2.0 * sums_per_step * source.steps, progress)  # a multiplication and an addition each
    return workers.run(partial(map_group, level=level, gaps=gaps), groups, pair_counts, progress)


def _require_some_value(state: np.ndarray, level: float) -> None:
    """Refuse a map without any CHD, given the state of each of its cells."""
    if (state == CellState.FOUND).any():
        return
    beyond = int((state == CellState.BEYOND).sum())
    no_data = int((state == CellState.NO_DATA).sum())
    if not beyond:
        raise ChdError(
            f"The map would have no value: at all of its cells ({no_data:,}) the series is constant or empty, or has "
            "too few values. Check `VARIABLE`, `CONVERT` and the period, or set `EXTENT` to where the data has values."
        )
    others = f", and at the other {no_data:,} the series is constant or empty" if no_data else ""
    raise ChdError(
        f"The map would have no value: at {counted(beyond, 'cell')} the correlation does not fall to the level of "
        f"{level:g} within the data{others}. Use data that covers a wider area, or raise `LEVEL`; if a daily or yearly "
        "cycle keeps the correlation high, set `DESEASONALISE=true`."
    )


def _log_results(grid: Grid, cells: np.ndarray, results: _Results, progress: Progress) -> None:
    """Say how many cells have a CHD, what its range is, and why the others have none."""
    state = results.state[cells]
    found = cells[state == CellState.FOUND]
    chd_km = results.chd_km[found]
    passes = counted(results.passes, "pass", "passes")
    progress.info(f"Mapped {found.size:,} of {counted(cells.size, 'cell')} in {passes}.")
    low, median, high = np.percentile(chd_km, [0, 50, 100])
    progress.info(f"The CHD runs from {low:.0f} to {high:.0f} km, with a median of {median:.0f} km.")

    unresolved = int((~is_resolved(grid, found, chd_km)).sum())
    beyond = int((state == CellState.BEYOND).sum())
    no_data = int((state == CellState.NO_DATA).sum())
    if unresolved:
        progress.info(f"At {counted(unresolved, 'cell')} the CHD is unresolved: it is under two cells wide.")
    if beyond:
        progress.info(f"At {counted(beyond, 'cell')} the level is not reached within the data; {_LEFT_BLANK}.")
    if no_data:
        progress.info(f"At {counted(no_data, 'cell')} the series is constant or empty; {_LEFT_BLANK}.")


def _as_raster(source: Source, cells: np.ndarray, results: _Results, level: float) -> Raster:
    """The results on the smallest window that holds the cells."""
    window = source.grid.window_of(cells)
    shown = window.cells()
    bands = {
        "chd_km": Band(results.chd_km[shown], "Correlation Halving Distance", "km"),
        "coverage": Band(results.coverage[shown], "Share of the ring at the CHD that has data", "1"),
        "mean": Band(results.mean[shown], f"Mean of {source.variable} as prepared", source.units),
    }
    record = {**source.record, "method": "exact", "level": f"{level:g}"}
    return Raster(source.grid, window, bands, record)
