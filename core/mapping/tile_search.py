"""Searching outward from each origin of a tile, until its ring mean falls to the level.

The ring mean m is taken at the radii r_k = k · step, with the step from ``radius_step_km``. If r_k is the first at
which m <= level, the CHD lies between it and the radius before, by linear interpolation:

    CHD = r_k - step · (level - m_k) / (m_(k-1) - m_k)

The coverage is interpolated between the same two radii. This is our exact CHD, as ``halving.exact`` finds it for a
single origin.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from ..halving.exact import first_crossing, radius_step_km
from ..progress import Progress
from ..space.geodesy import HALF_CIRCUMFERENCE_KM
from ..space.grid import Grid
from .tile_pass import Neighbourhood
from .tile_rings import RADII_PER_BATCH, RingMeans, TileRings


class CellState(IntEnum):
    """What has become of a cell of the map."""

    #: Not searched yet, or its rings left the neighbourhood first, so that it needs a longer reach.
    WAITING = 0
    #: It has a CHD.
    FOUND = 1
    #: Its ring mean does not fall to the level within the data, or falls somewhere among rings without data.
    BEYOND = 2
    #: Its series is constant or empty.
    NO_DATA = 3


@dataclass(frozen=True)
class Findings:
    """Each array is [origin]. The CHD and the coverage there are NaN unless the state is ``FOUND``."""

    state: np.ndarray
    chd_km: np.ndarray
    coverage: np.ndarray


def search_tile(grid: Grid, around: Neighbourhood, rings: TileRings, level: float, progress: Progress) -> Findings:
    """Go outward, a batch of radii at a time, until each origin is settled or its rings leave the neighbourhood."""
    search = _OutwardSearch(grid, around, rings, level)
    searching = np.flatnonzero(search.findings.state == CellState.WAITING)
    batch = 0
    while searching.size:
        progress.check()
        searching = search.advance(searching, batch)
        batch += 1
    return search.findings


class _OutwardSearch:
    """The state of a tile's search. ``which`` always holds ascending indices into the tile's origins."""

    def __init__(self, grid: Grid, around: Neighbourhood, rings: TileRings, level: float) -> None:
        self._grid = grid
        self._around = around
        self._rings = rings
        self._level = level
        self._step_km = radius_step_km(grid, around.origins)

        count = around.origins.size
        rho_with_itself = around.at(around.origins, np.arange(count))
        self.findings = Findings(
            state=np.where(np.isnan(rho_with_itself), CellState.NO_DATA, CellState.WAITING),
            chd_km=np.full(count, np.nan),
            coverage=np.full(count, np.nan),
        )
        # The outermost ring so far, since the level may be crossed between two batches.
        self._last_mean = np.ones(count)
        self._last_coverage = np.ones(count)

    def advance(self, which: np.ndarray, batch: int) -> np.ndarray:
        """Search one batch of radii around these origins, and return those that must go on to the next."""
        rings = self._next_rings(which, batch)
        # From the first ring that leaves the neighbourhood on, nothing is known.
        is_unknown = np.logical_or.accumulate(np.isinf(rings.mean), axis=1)
        has_left = is_unknown[:, -1]
        crossing, has_fallen = first_crossing(np.where(is_unknown, np.nan, rings.mean), self._level)
        is_found = ~np.isnan(crossing)

        ends_without_data = ~has_left & ~has_fallen & (rings.coverage[:, -1] == 0)
        has_run_out = ~has_left & self._is_past_the_grid(which, batch, ends_without_data.any())
        is_beyond = ~is_found & (has_fallen | has_run_out)

        self._record_found(which[is_found], batch, crossing[is_found], rings.coverage[is_found])
        self.findings.state[which[is_beyond]] = CellState.BEYOND
        return which[~is_found & ~is_beyond & ~has_left]

    def _next_rings(self, which: np.ndarray, batch: int) -> RingMeans:
        """[origin, 1 + radius]: the last ring of the batch before, and then this batch's rings."""
        grid_rows = self._around.origins[which] // self._grid.shape[1]
        row_starts = np.flatnonzero(np.diff(grid_rows)) + 1
        by_row = [
            self._rings.means(self._around, in_row, self._step_km[in_row], batch)
            for in_row in np.split(which, row_starts)
        ]
        mean = np.concatenate([row.mean for row in by_row])
        coverage = np.concatenate([row.coverage for row in by_row])

        rings = RingMeans(
            mean=np.column_stack([self._last_mean[which], mean]),
            coverage=np.column_stack([self._last_coverage[which], coverage]),
        )
        self._last_mean[which] = mean[:, -1]
        self._last_coverage[which] = coverage[:, -1]
        return rings

    def _is_past_the_grid(self, which: np.ndarray, batch: int, any_ring_is_empty: bool) -> np.ndarray:
        """[origin]: whether all rings after this batch lie wholly off the grid.

        The grid's farthest point is costly to find, so it is sought only once a ring is empty or has gone half way
        round the globe. An empty ring alone proves nothing: there may be data again beyond a sea.
        """
        next_radius_km = (batch + 1) * RADII_PER_BATCH * self._step_km
        if any_ring_is_empty or next_radius_km.max() > HALF_CIRCUMFERENCE_KM:
            return next_radius_km[which] > self._grid.farthest_km(self._around.origins)
        return np.zeros(which.size, dtype=bool)

    def _record_found(self, which: np.ndarray, batch: int, crossing: np.ndarray, coverage: np.ndarray) -> None:
        """``crossing`` is a fractional column of ``coverage``, whose column 0 is the ring before this batch."""
        steps_from_origin = batch * RADII_PER_BATCH + crossing - 1
        inner_ring = np.minimum(crossing.astype(int), RADII_PER_BATCH - 1)
        each_origin = np.arange(which.size)
        inner_coverage = coverage[each_origin, inner_ring]
        outer_coverage = coverage[each_origin, inner_ring + 1]

        self.findings.state[which] = CellState.FOUND
        self.findings.chd_km[which] = steps_from_origin * self._step_km[which]
        self.findings.coverage[which] = inner_coverage + (crossing - inner_ring) * (outer_coverage - inner_coverage)
