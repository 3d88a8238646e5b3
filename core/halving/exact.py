"""The exact CHD: the smallest distance at which the ring mean falls to the level. It assumes no curve.

The ring mean m(r) is the mean correlation of the cells met r km from the origin on 360 bearings. The thesis uses it to
check an estimate (Majid 2023, section 4.3.7); solving m(r) = level for r is ours.

We take m at the radii 0, h, 2h, ..., where h is an eighth of a cell. If ring k is the first with m_k ≤ level::

    CHD = h · (k - (level - m_k) / (m_(k-1) - m_k))

σ is a jackknife over time. The record is cut into B = 12 contiguous blocks, and CHD_b is the CHD without block b::

    σ = sqrt((B - 1)/B · Σ_b (CHD_b - mean of the CHD_b)²)

It says how far another record of the same length would move the CHD.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..correlation.fields import CorrelationField, OutOfReach
from ..correlation.jackknife import jackknife_sigma
from ..correlation.rings import mean_and_coverage, ring_cells
from ..progress import Progress
from ..space.grid import Grid
from .results import Estimate

#: In a year's record a block is a month, much longer than the weather that ties one step to the next.
JACKKNIFE_BLOCKS = 12
#: Ring means fall in stairs from cell to cell, and steps of half a cell miss the crossing by up to 4 km.
_RADII_PER_CELL = 8
#: A CHD of fewer cells than this says more about the grid than about the weather.
_LEAST_RESOLVED_CELLS = 2
#: Five cells outward at a time: few calls, and little work wasted past the crossing.
_RADII_AT_ONCE = 40
#: What ``ring_cells`` gives for a place off the grid.
_OFF_GRID = -1


def cell_size_km(grid: Grid, cells: ArrayLike) -> np.ndarray:
    """The longer side of each of these cells."""
    return np.maximum(*grid.cell_sides_km(cells))


def radius_step_km(grid: Grid, cells: ArrayLike) -> np.ndarray:
    """h, the distance from one ring to the next around each of these cells."""
    return cell_size_km(grid, cells) / _RADII_PER_CELL


def is_resolved(grid: Grid, cells: ArrayLike, chd_km: ArrayLike) -> np.ndarray:
    """Whether the CHD spans at least two cells."""
    return np.asarray(chd_km) >= _LEAST_RESOLVED_CELLS * cell_size_km(grid, cells)


def first_crossing(means: np.ndarray, level: float) -> tuple[np.ndarray, np.ndarray]:
    """Where ring means first fall to the level, counted in steps of radius, and whether they do.

    ``means`` is [..., radius], from radius zero on, and both results are [...]. With k the first ring at or under the
    level, the crossing is k - (level - m_k) / (m_(k-1) - m_k). It is NaN if there is no such ring, and also if ring
    k - 1 has no data, since the fall could then lie anywhere in the gap.
    """
    is_below = means <= level
    reached = is_below.any(axis=-1)
    first_below = is_below.argmax(axis=-1)
    outer_mean = _mean_at(means, first_below)
    inner_mean = _mean_at(means, first_below - 1)
    with np.errstate(invalid="ignore", divide="ignore"):
        crossing = first_below - (level - outer_mean) / (inner_mean - outer_mean)
    return np.where(reached, crossing, np.nan), reached


def _mean_at(means: np.ndarray, ring: np.ndarray) -> np.ndarray:
    """From each row of [..., radius], the value at that row's own ring."""
    return np.take_along_axis(means, ring[..., None], axis=-1)[..., 0]


def exact_estimate(field: CorrelationField, level: float, progress: Progress) -> Estimate:
    """The exact CHD of the field's origin, and its jackknife σ. Raises ``OutOfReach`` if the field is too small."""
    step_km = float(radius_step_km(field.grid, field.origin))
    rings = _rings_out_to_level(field, step_km, level, progress)
    crossing, _ = first_crossing(rings.means, level)
    if np.isnan(crossing):
        return Estimate(chd_km=np.inf)

    jackknife_crossings, _ = first_crossing(rings.jackknife_means, level)
    outermost_ring = int(np.ceil(crossing))
    cells_met = np.setdiff1d(rings.cells[: outermost_ring + 1], [_OFF_GRID, field.origin])
    consulted = cells_met[np.isfinite(field.at(cells_met))]
    return Estimate(
        chd_km=float(crossing) * step_km,
        sigma_km=jackknife_sigma(jackknife_crossings) * step_km,
        samples=consulted.size,
        consulted=consulted,
    )


@dataclass(frozen=True)
class _Rings:
    """Consecutive rings around the origin, and their mean correlations."""

    #: [radius, bearing]
    cells: np.ndarray
    #: [radius]: over the whole record.
    means: np.ndarray
    #: [block, radius]: without each block of time in turn.
    jackknife_means: np.ndarray

    def followed_by(self, outer: _Rings) -> _Rings:
        return _Rings(
            cells=np.vstack([self.cells, outer.cells]),
            means=np.hstack([self.means, outer.means]),
            jackknife_means=np.hstack([self.jackknife_means, outer.jackknife_means]),
        )

    def have_all_fallen_to(self, level: float) -> bool:
        """Whether the means have reached the level, over the whole record and without each block."""
        has_fallen = (self.jackknife_means <= level).any(axis=1)
        # An origin that varies in only one block has no correlations without it, so those means will never fall.
        has_no_means = np.isnan(self.jackknife_means[:, 0])
        return bool((self.means <= level).any() and (has_fallen | has_no_means).all())


def _rings_out_to_level(field: CorrelationField, step_km: float, level: float, progress: Progress) -> _Rings:
    """The rings from radius zero outward, until all their means have fallen to the level or the grid ends."""
    rings_on_grid = int(field.grid.farthest_km(field.origin) / step_km) + 1

    def rings_from(first: int) -> _Rings:
        progress.check()
        stop = min(first + _RADII_AT_ONCE, rings_on_grid)
        return _measure_rings(field, step_km * np.arange(first, stop))

    rings = rings_from(0)
    while len(rings.cells) < rings_on_grid and not rings.have_all_fallen_to(level):
        rings = rings.followed_by(rings_from(len(rings.cells)))
    return rings


def _measure_rings(field: CorrelationField, radii_km: np.ndarray) -> _Rings:
    """The rings at these radii, or as many of them as lie within the field's window."""
    cells = _ring_cells_in_window(field, radii_km)
    is_off_grid = cells == _OFF_GRID
    # Close rings meet the same cells again and again, so each cell's correlations are worked out once.
    distinct_cells, index = np.unique(np.where(is_off_grid, field.origin, cells), return_inverse=True)
    index = index.reshape(cells.shape)

    def means_of(distinct_rho: np.ndarray) -> np.ndarray:
        means, _ = mean_and_coverage(np.where(is_off_grid, np.nan, distinct_rho[..., index]))
        return means

    return _Rings(
        cells=cells,
        means=means_of(field.at(distinct_cells)),
        jackknife_means=means_of(field.leaving_out_blocks(distinct_cells)),
    )


def _ring_cells_in_window(field: CorrelationField, radii_km: np.ndarray) -> np.ndarray:
    """[radius, bearing]: the cells of these rings, short of the first ring that leaves the field's window.

    The level may be reached before that ring, so ``OutOfReach`` is raised only if it is the very first.
    """
    cells = ring_cells(field.grid, field.origin, radii_km)
    is_unread = (cells != _OFF_GRID) & (field.window.position(cells) < 0)
    leaves_window = is_unread.any(axis=1)
    if leaves_window[0]:
        raise OutOfReach
    if leaves_window.any():
        return cells[: leaves_window.argmax()]
    return cells
