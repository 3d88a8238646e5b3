"""Cutting a grid into tiles, finding which tiles each needs, and grouping them to fit in memory."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..errors import ChdError
from ..product import product
from ..space.geodesy import LEAST_RADIUS_KM, unit_vectors
from ..space.grid import Grid
from ..threads import THREADS

#: A tile's size in cells. Larger tiles make faster products, but of more pairs that no ring needs.
_TILE_ROWS = 8
_TILE_COLS = 16
#: Cells that are compared with a tile's origins at a time, which keeps that matrix to 8 MB.
_CELLS_AT_ONCE = 8192
#: So that rounding does not lose a cell at the very limit of the reach.
_COSINE_SLACK = 1e-12


@dataclass(frozen=True)
class TileTask:
    """Some or all cells of a tile as origins, and the tiles that their rings reach."""

    tile: int
    #: Cells, ascending.
    origins: np.ndarray
    #: Tiles, ascending, with this one among them.
    reached: np.ndarray


def tile_position(grid: Grid, cells: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """The row and column, counted in tiles, of the tile that each cell is in."""
    row, col = np.divmod(cells, grid.shape[1])
    return row // _TILE_ROWS, col // _TILE_COLS


def tile_of(grid: Grid, cells: np.ndarray) -> np.ndarray:
    """The number of each cell's tile. Tiles are numbered row by row, as cells are."""
    tile_row, tile_col = tile_position(grid, cells)
    return tile_row * _tiles_across(grid) + tile_col


def cells_of(grid: Grid, tile: int) -> np.ndarray:
    """A tile's cells, ascending. Tiles along the grid's last rows and columns have fewer."""
    tile_row, tile_col = divmod(tile, _tiles_across(grid))
    rows = np.arange(tile_row * _TILE_ROWS, min((tile_row + 1) * _TILE_ROWS, grid.shape[0]))
    cols = np.arange(tile_col * _TILE_COLS, min((tile_col + 1) * _TILE_COLS, grid.shape[1]))
    return (rows[:, None] * grid.shape[1] + cols).ravel()


def _tiles_across(grid: Grid) -> int:
    return math.ceil(grid.shape[1] / _TILE_COLS)


def by_tile(grid: Grid, cells: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
    """Each tile that holds some of these cells, with those cells. Both come in ascending order."""
    tiles = tile_of(grid, cells)
    order = np.lexsort((cells, tiles))
    tile_starts = np.flatnonzero(np.diff(tiles[order])) + 1
    for members in np.split(order, tile_starts):
        yield int(tiles[members[0]]), cells[members]


def plan_tile(grid: Grid, tile: int, origins: np.ndarray, reach_km: float) -> TileTask:
    """Find the tiles that rings of up to ``reach_km`` around these origins can meet.

    A ring takes the nearest cell, whose centre may be half a diagonal farther out. So a cell is within reach if

        its angle from the nearest origin <= (reach + half its diagonal) / the Earth's least radius

    The angles are compared by their cosines, which are dot products of unit vectors.
    """
    candidates = grid.window_around(origins, reach_km).cells()
    half_diagonal_km = np.hypot(*grid.cell_sides_km(candidates)) / 2
    widest_angle = np.minimum((reach_km + half_diagonal_km) / LEAST_RADIUS_KM, np.pi)
    is_reached = _cosine_to_nearest(grid, origins, candidates) >= np.cos(widest_angle) - _COSINE_SLACK
    return TileTask(tile, origins, reached=np.unique(tile_of(grid, candidates[is_reached])))


def _cosine_to_nearest(grid: Grid, origins: np.ndarray, cells: np.ndarray) -> np.ndarray:
    """[cell]: the cosine of the angle between it and the nearest of the origins."""
    origin_vectors = unit_vectors(*grid.centres(origins))
    cell_vectors = unit_vectors(*grid.centres(cells))
    pieces = np.array_split(cell_vectors, cells.size // _CELLS_AT_ONCE + 1)
    return np.concatenate([product(origin_vectors, piece.T).max(axis=0) for piece in pieces])


def pair_count(tasks: list[TileTask]) -> int:
    """About how many pairs a pass over these tiles holds. A pair of two origins counts once."""
    origin_counts = {task.tile: task.origins.size for task in tasks}
    reached_from = {task.tile: set(task.reached.tolist()) for task in tasks}
    pairs = 0
    for tile, reached in reached_from.items():
        partners = len(reached) * _TILE_ROWS * _TILE_COLS
        for other in reached:
            is_counted_already = other < tile and tile in reached_from.get(other, ())
            if is_counted_already:
                partners -= origin_counts[other]
        pairs += origin_counts[tile] * partners
    return pairs


def group_tiles(grid: Grid, tasks: list[TileTask], most_pairs: int, least_groups: int = 1) -> list[list[TileTask]]:
    """Split the tasks into groups of at most ``most_pairs`` pairs, and into ``least_groups`` if there are enough.

    Each group costs a pass, and reads a margin around itself. To keep them few and compact, the tasks are cut in two
    across their longer side, again and again, until each group fits.
    """
    groups_for_memory = math.ceil(_peak_pair_count(tasks) / most_pairs)
    groups_for_workers = min(least_groups, len(tasks))
    group_count = max(groups_for_memory, groups_for_workers)
    if group_count == 1:
        return [tasks]
    if len(tasks) == 1:
        return _split_one_tile(grid, tasks[0], group_count, most_pairs)

    first, second = _cut_in_two(grid, tasks, group_count)
    least_in_first = least_groups // 2
    return [
        *group_tiles(grid, first, most_pairs, least_in_first),
        *group_tiles(grid, second, most_pairs, least_groups - least_in_first),
    ]


def _peak_pair_count(tasks: list[TileTask]) -> int:
    """The pass's pairs, and the copy of one tile's correlations that each thread makes for its search."""
    largest_tile = max(pair_count([task]) for task in tasks)
    return pair_count(tasks) + min(THREADS, len(tasks)) * largest_tile


def _split_one_tile(grid: Grid, task: TileTask, group_count: int, most_pairs: int) -> list[list[TileTask]]:
    """Share out the origins of a tile that does not fit in memory even alone."""
    if task.origins.size == 1:
        raise ChdError(f"One origin on this grid needs more memory; set `MEMORY_MB` to {group_count} times its value.")
    groups = []
    for origins in np.array_split(task.origins, min(group_count, task.origins.size)):
        groups += group_tiles(grid, [replace(task, origins=origins)], most_pairs)
    return groups


def _cut_in_two(grid: Grid, tasks: list[TileTask], group_count: int) -> tuple[list[TileTask], list[TileTask]]:
    """Cut across the longer side, so that the first part has the work of half the groups, rounded down."""
    row, col = np.divmod([task.origins[0] for task in tasks], grid.shape[1])
    is_tall = np.ptp(row) / _TILE_ROWS >= np.ptp(col) / _TILE_COLS
    order = np.lexsort((col, row)) if is_tall else np.lexsort((row, col))  # the last key leads
    in_order = [tasks[index] for index in order]

    work_so_far = np.cumsum([pair_count([task]) for task in in_order])
    work_of_first = work_so_far[-1] * (group_count // 2) / group_count
    cut = int(np.clip(np.searchsorted(work_so_far, work_of_first), 1, len(tasks) - 1))
    return in_order[:cut], in_order[cut:]
