"""Cutting a grid into tiles, finding which tiles each needs, and grouping them to fit in memory."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..errors import ChdError
from ..product import product
from ..space.geodesy import LEAST_RADIUS_KM, unit_vectors
from ..space.grid import Grid
from ..threads import THREADS

#: Larger tiles make faster products, but of more pairs that no ring needs.
TILE_ROWS, TILE_COLS = 8, 16


def tile_of(grid: Grid, cells: np.ndarray) -> np.ndarray:
    """Tiles are numbered row by row, as cells are."""
    row, col = np.divmod(cells, grid.shape[1])
    return row // TILE_ROWS * math.ceil(grid.shape[1] / TILE_COLS) + col // TILE_COLS


def cells_of(grid: Grid, tile: int) -> np.ndarray:
    band, across = divmod(tile, math.ceil(grid.shape[1] / TILE_COLS))
    rows = np.arange(band * TILE_ROWS, min((band + 1) * TILE_ROWS, grid.shape[0]))
    cols = np.arange(across * TILE_COLS, min((across + 1) * TILE_COLS, grid.shape[1]))
    return (rows[:, None] * grid.shape[1] + cols).ravel()


def by_tile(grid: Grid, cells: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
    tiles = tile_of(grid, cells)
    order = np.lexsort((cells, tiles))
    for members in np.split(order, np.flatnonzero(np.diff(tiles[order])) + 1):
        yield int(tiles[members[0]]), cells[members]


@dataclass(frozen=True)
class TileTask:
    """Some or all cells of a tile as origins, and the tiles that their rings reach."""

    tile: int
    origins: np.ndarray
    reached: np.ndarray


def plan_tile(grid: Grid, tile: int, origins: np.ndarray, reach_km: float) -> TileTask:
    around = grid.window_around(origins, reach_km).cells()
    # A ring takes a cell whose centre is up to half a diagonal farther out.
    angle = np.minimum((reach_km + np.hypot(*grid.cell_sides_km(around)) / 2) / LEAST_RADIUS_KM, np.pi)
    from_origins, to_cells = unit_vectors(*grid.centres(origins)), unit_vectors(*grid.centres(around))
    nearest = np.concatenate(
        [product(from_origins, part.T).max(axis=0) for part in np.array_split(to_cells, around.size // 8192 + 1)]
    )
    return TileTask(tile, origins, np.unique(tile_of(grid, around[nearest >= np.cos(angle) - 1e-12])))


def pair_count(tasks: list[TileTask]) -> int:
    """About how many pairs a pass over these tiles holds. A pair of two origins counts once."""
    size = TILE_ROWS * TILE_COLS
    origins = {task.tile: task.origins.size for task in tasks}
    reached = {task.tile: set(task.reached.tolist()) for task in tasks}
    pairs = 0
    for tile, others in reached.items():
        shared = sum(origins[other] for other in others if other < tile and tile in reached.get(other, ()))
        pairs += origins[tile] * (len(others) * size - shared)
    return pairs


def group_tiles(grid: Grid, tasks: list[TileTask], most_pairs: int, least_groups: int = 1) -> list[list[TileTask]]:
    """Few, compact groups: each costs a pass, and reads a margin around itself."""
    # Each thread also copies out one tile's correlations for its rings.
    pairs = pair_count(tasks) + min(THREADS, len(tasks)) * max(pair_count([task]) for task in tasks)
    parts = max(math.ceil(pairs / most_pairs), min(least_groups, len(tasks)))
    if parts == 1:
        return [tasks]
    if len(tasks) == 1:
        (task,) = tasks
        if task.origins.size == 1:
            raise ChdError(f"One origin on this grid needs more memory; raise `MEMORY_MB` {parts} times.")
        pieces = np.array_split(task.origins, min(parts, task.origins.size))
        return [
            g for piece in pieces for g in group_tiles(grid, [TileTask(task.tile, piece, task.reached)], most_pairs)
        ]

    row, col = np.divmod([task.origins[0] for task in tasks], grid.shape[1])
    order = np.lexsort((col, row) if np.ptp(row) / TILE_ROWS >= np.ptp(col) / TILE_COLS else (row, col))
    work = np.cumsum([pair_count([tasks[index]]) for index in order])
    cut = int(np.clip(np.searchsorted(work, work[-1] * (parts // 2) / parts), 1, len(tasks) - 1))
    halves = ((order[:cut], least_groups // 2), (order[cut:], least_groups - least_groups // 2))
    return [g for half, least in halves for g in group_tiles(grid, [tasks[i] for i in half], most_pairs, least)]
