"""The order in which a pass holds its cells, and which of them it multiplies.

The cells are packed part by part, tile after tile. A *part* is a tile's origins, or the rest of its cells. Tiles side
by side then lie together in memory, so that one matrix product covers a whole run of parts.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..space.grid import Grid
from .tiles import TileTask, cells_of


@dataclass(frozen=True)
class Pairing:
    """One matrix product: a part of origins against a run of consecutive parts."""

    origin_part: int
    partners: range


class TilePacking:
    """The packed cells of a group of tasks and of all tiles that they reach. Parts are numbered in that order."""

    def __init__(self, grid: Grid, tasks: list[TileTask]) -> None:
        self._tasks = tasks
        self._parts_of_tile: dict[int, range] = {}
        origins_of_tile = {task.tile: task.origins for task in tasks}
        reached = np.unique(np.concatenate([task.reached for task in tasks]))

        parts: list[np.ndarray] = []
        for tile in reached.tolist():
            first = len(parts)
            parts += _split_into_parts(cells_of(grid, tile), origins_of_tile.get(tile))
            self._parts_of_tile[tile] = range(first, len(parts))

        #: The cells of the grid, in packed order.
        self.cells = np.concatenate(parts)
        self._part_edges = [0, *np.cumsum([part.size for part in parts]).tolist()]

    def span(self, part: int) -> slice:
        """Where a part lies in ``cells``."""
        return slice(self._part_edges[part], self._part_edges[part + 1])

    def span_of_run(self, parts: range) -> slice:
        """Where consecutive parts lie in ``cells``."""
        return slice(self._part_edges[parts.start], self._part_edges[parts.stop])

    def origin_part(self, task: TileTask) -> int:
        """The part that holds the task's origins."""
        return self._parts_of_tile[task.tile][0]

    def reached_parts(self, task: TileTask) -> list[int]:
        """The parts that the task's rings reach, ascending."""
        return [part for tile in task.reached.tolist() for part in self._parts_of_tile[tile]]

    def pairings(self) -> Iterator[Pairing]:
        """The products that correlate every task's origins with all that they reach, each pair of parts once."""
        for origin_part, partners in self._partners().items():
            for run in _consecutive_runs(partners):
                yield Pairing(origin_part, run)

    def _partners(self) -> dict[int, set[int]]:
        """For each part of origins, the parts that it is multiplied with.

        Correlation is symmetric, so a pair of two parts of origins is left to the lower-numbered one. That nearly
        halves the work.
        """
        partners: dict[int, set[int]] = {self.origin_part(task): set() for task in self._tasks}
        for task in self._tasks:
            own = self.origin_part(task)
            for other in self.reached_parts(task):
                holds_origins = other in partners
                if holds_origins and other < own:
                    partners[other].add(own)
                else:
                    partners[own].add(other)
        return partners


def _split_into_parts(cells: np.ndarray, origins: np.ndarray | None) -> list[np.ndarray]:
    """A tile's origins if it has any, and then its other cells if it has any."""
    if origins is None:
        return [cells]
    others = np.setdiff1d(cells, origins)
    return [origins, others] if others.size else [origins]


def _consecutive_runs(numbers: set[int]) -> list[range]:
    """As ascending ranges: {1, 2, 3, 7} gives range(1, 4) and range(7, 8)."""
    ascending = np.array(sorted(numbers))
    run_starts = np.flatnonzero(np.diff(ascending) > 1) + 1
    return [range(run[0], run[-1] + 1) for run in np.split(ascending, run_starts)]
