"""The exact CHD of every cell in an extent."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial
from itertools import groupby

import numpy as np

from ..correlation.level import require_level
from ..correlation.record_checks import check_record
from ..correlation.sums import GapsFound, sums_per_pair
from ..halving.exact import first_crossing, is_resolved, radius_step_km
from ..product import warn_if_slow
from ..progress import Progress
from ..series.raster import Band, Raster
from ..series.source import Source
from ..space.area import cells_to_use
from ..space.extent import Extent
from ..space.geodesy import HALF_CIRCUMFERENCE_KM
from ..space.grid import Grid
from ..threads import in_threads
from .reach import guess_reach, origins_per_guess
from .tile_pass import Neighbourhood, TilePass
from .tile_rings import RADII_AT_ONCE, TileRings, rings_for
from .tiles import TILE_ROWS, TileTask, by_tile, group_tiles, pair_count, plan_tile, tile_of
from .workers import Workers

#: What became of a cell.
_WAITING, _FOUND, _BEYOND, _NO_DATA = range(4)


@dataclass(frozen=True)
class _Found:
    cells: np.ndarray
    state: np.ndarray
    #: [(chd_km, coverage, mean), cell]
    bands: np.ndarray


def map_chd(source: Source, extent: Extent | None, level: float, workers: Workers, progress: Progress) -> Raster:
    require_level(level)
    grid, cells = source.grid, cells_to_use(source.grid, extent, None, progress)
    check_record(source, progress)
    reach_km = np.zeros(grid.size)
    batches = np.array_split(cells[np.argsort(tile_of(grid, cells))], math.ceil(cells.size / origins_per_guess(source)))
    guess = partial(guess_reach, level=level)
    for batch, guessed in zip(batches, workers.run(guess, batches, [1] * len(batches), progress.part(0.0, 0.05))):
        reach_km[batch] = guessed

    state, bands = np.full(grid.size, _WAITING), np.full((3, grid.size), np.nan, dtype=np.float32)
    waiting, gaps, passes, start = cells, False, 0, 0.05
    while waiting.size:
        tasks = []
        for tile, origins in by_tile(grid, waiting):
            progress.check()
            tasks.append(plan_tile(grid, tile, origins, min(reach_km[origins].max(), HALF_CIRCUMFERENCE_KM)))
        groups = group_tiles(grid, tasks, source.memory.sums_bytes // (4 * sums_per_pair(gaps)), workers.least_groups)
        pairs = [pair_count(group) for group in groups]
        warn_if_slow(2.0 * sum(pairs) * sums_per_pair(gaps) * source.steps, progress)
        stop = start + 0.95 * (1.0 - start)
        try:
            results = workers.run(
                partial(_map_group, level=level, gaps=gaps), groups, pairs, progress.part(start, stop)
            )
        except GapsFound:
            progress.info(GapsFound.NOTICE)
            gaps = True
            continue
        for found in results:
            state[found.cells], bands[:, found.cells] = found.state, found.bands
        waiting, passes, start = waiting[state[waiting] == _WAITING], passes + len(groups), stop
        reach_km[waiting] *= 2.5
        if waiting.size:
            progress.info(f"Widening the search for {waiting.size:,} cells.")

    progress.update(1.0)
    _report(grid, cells, state[cells], bands[0, cells], passes, progress)
    window = grid.window_of(cells)
    chd_km, coverage, mean = bands[:, window.cells()]
    return Raster(
        grid,
        window,
        {
            "chd_km": Band(chd_km, "Correlation Halving Distance", "km"),
            "coverage": Band(coverage, "Share of the ring at the CHD that has data", "1"),
            "mean": Band(mean, f"Mean of {source.variable} as prepared", source.units),
        },
        {**source.record, "method": "exact", "level": f"{level:g}"},
    )


def _map_group(source: Source, tasks: list[TileTask], progress: Progress, level: float, gaps: bool) -> _Found:
    tile_pass = TilePass(source, tasks, gaps)
    # The rings of a cell cost about as much as 2,000 of its steps.
    passing = source.steps / (source.steps + 2000)
    tile_pass.run(progress.part(0.0, passing))
    grid, tasks = source.grid, sorted(tasks, key=lambda task: task.tile)

    def search(band: list[TileTask]) -> list[tuple[np.ndarray, np.ndarray]]:
        rings = rings_for(grid)  # the tiles of a band share their rows' rings
        return [_search_tile(grid, tile_pass.neighbourhood(task), rings, level, progress) for task in band]

    found: list[tuple[np.ndarray, np.ndarray]] = []
    bands = [list(band) for _, band in groupby(tasks, lambda task: task.origins[0] // grid.shape[1] // TILE_ROWS)]
    for searched in in_threads(search, bands):
        found += searched
        progress.part(passing, 1.0).update(len(found) / len(tasks))
    state, chd_and_coverage = (np.hstack(arrays) for arrays in zip(*found))
    means = np.concatenate([tile_pass.means(task) for task in tasks])
    return _Found(np.concatenate([task.origins for task in tasks]), state, np.vstack([chd_and_coverage, means]))


def _search_tile(
    grid: Grid, around: Neighbourhood, rings: TileRings, level: float, progress: Progress
) -> tuple[np.ndarray, np.ndarray]:
    """Go outward, batch by batch, until each origin's ring mean has fallen or its rings have run out."""
    origins = around.origins
    step_km, rows = radius_step_km(grid, origins), origins // grid.shape[1]
    state = np.where(np.isnan(around.at(origins, np.arange(origins.size))), _NO_DATA, _WAITING)
    found, previous = np.full((2, origins.size), np.nan), np.ones((2, origins.size))
    going, batch = np.flatnonzero(state == _WAITING), 0
    while going.size:
        progress.check()
        by_row = np.split(going, np.flatnonzero(np.diff(rows[going])) + 1)
        curves = np.concatenate([rings.means(around, which, step_km[which], batch) for which in by_row], axis=1)
        means, coverage = curves = np.concatenate([previous[:, going, None], curves], axis=2)
        unknown = np.maximum.accumulate(np.isinf(means), axis=1)
        crossing, reached = first_crossing(np.where(unknown, np.nan, means), level)
        placed = ~np.isnan(crossing)
        inner = np.minimum(crossing[placed].astype(int), RADII_AT_ONCE - 1)
        before, after = coverage[placed, inner], coverage[placed, inner + 1]
        found[0, going[placed]] = (batch * RADII_AT_ONCE + crossing[placed] - 1) * step_km[going[placed]]
        found[1, going[placed]] = before + (crossing[placed] - inner) * (after - before)

        batch, previous[:, going] = batch + 1, curves[:, :, -1]
        ran_out = ~unknown[:, -1] & ~reached & (coverage[:, -1] == 0)
        if ran_out.any() or batch * RADII_AT_ONCE * step_km.max() > HALF_CIRCUMFERENCE_KM:
            ran_out = ~unknown[:, -1] & (batch * RADII_AT_ONCE * step_km[going] > grid.farthest_km(origins))
        state[going] = np.select([placed, reached | ran_out], [_FOUND, _BEYOND], _WAITING)
        going = going[(state[going] == _WAITING) & ~unknown[:, -1]]
    return state, found


def _report(
    grid: Grid, cells: np.ndarray, state: np.ndarray, chd_km: np.ndarray, passes: int, progress: Progress
) -> None:
    found = state == _FOUND
    progress.info(f"Mapped {found.sum():,} of {cells.size:,} cells in {passes} pass{'es' * (passes > 1)}.")
    if found.any():
        low, median, high = np.percentile(chd_km[found], [0, 50, 100])
        progress.info(f"The CHD runs from {low:.0f} to {high:.0f} km, with a median of {median:.0f} km.")
    for count, text in (
        ((~is_resolved(grid, cells[found], chd_km[found])).sum(), "are unresolved: their CHD is under two cells wide"),
        ((state == _BEYOND).sum(), "never reach the level within the data, and are no-data"),
        ((state == _NO_DATA).sum(), "are constant or empty, and are no-data"),
    ):
        if count:
            (progress.info if found.any() else progress.warn)(f"{count:,} cells {text}.")
