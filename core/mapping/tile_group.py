"""A worker's share of a map: one pass over the record for a group of tiles, and then the search of each tile."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import groupby

import numpy as np

from ..progress import Progress
from ..series.source import Source
from ..space.grid import Grid
from ..threads import in_threads
from .tile_pass import TilePass
from .tile_rings import rings_for
from .tile_search import Findings, search_tile
from .tiles import TileTask, tile_position

#: For the progress bar: searching a cell's rings takes about as long as this many steps of the pass.
_SEARCH_COST_IN_STEPS = 2000


@dataclass(frozen=True)
class MappedTile:
    origins: np.ndarray
    findings: Findings
    #: [origin]: the mean of its series over time, in the data's units.
    mean: np.ndarray


def map_group(source: Source, tasks: list[TileTask], progress: Progress, level: float, gaps: bool) -> list[MappedTile]:
    """Correlate these tiles' origins with the cells around them, and find each origin's CHD if it is within reach."""
    grid = source.grid
    pass_share = source.steps / (source.steps + _SEARCH_COST_IN_STEPS)
    tile_pass = TilePass(source, tasks, gaps)
    tile_pass.run(progress.part(0.0, pass_share))
    searching = progress.part(pass_share, 1.0)

    def search_row(row_of_tiles: list[TileTask]) -> list[MappedTile]:
        rings = rings_for(grid)  # tiles side by side have the same latitudes, and can share the rings' shapes
        tiles = []
        for task in row_of_tiles:
            findings = search_tile(grid, tile_pass.neighbourhood(task), rings, level, progress)
            tiles.append(MappedTile(task.origins, findings, tile_pass.means(task)))
        return tiles

    mapped: list[MappedTile] = []
    for tiles in in_threads(search_row, _rows_of_tiles(grid, tasks)):
        mapped += tiles
        searching.update(len(mapped) / len(tasks))
    return mapped


def _rows_of_tiles(grid: Grid, tasks: list[TileTask]) -> list[list[TileTask]]:
    """The tasks, gathered by the row that their tile is in."""

    def row_of(task: TileTask) -> int:
        row, _ = tile_position(grid, task.origins[0])
        return int(row)

    in_order = sorted(tasks, key=lambda task: task.tile)
    return [list(row) for _, row in groupby(in_order, row_of)]
