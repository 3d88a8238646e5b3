"""The exact CHD: the smallest distance at which the ring mean falls to the level."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..correlation.fields import CorrelationField, OutOfReach
from ..correlation.jackknife import jackknife_sigma
from ..correlation.rings import mean_and_coverage, ring_cells
from ..progress import Progress
from ..space.grid import Grid
from .results import Estimate

JACKKNIFE_BLOCKS = 12
_RADII_AT_ONCE = 40


def radius_step_km(grid: Grid, cells: ArrayLike) -> np.ndarray:
    """An eighth of the cell's longer side. Ring means fall in stairs, and half-cell steps miss by up to 4 km."""
    return np.maximum(*grid.cell_sides_km(cells)) / 8


def is_resolved(grid: Grid, cells: ArrayLike, chd_km: ArrayLike) -> np.ndarray:
    """Whether the CHD spans at least two cells."""
    return np.asarray(chd_km) >= 2 * np.maximum(*grid.cell_sides_km(cells))


def first_crossing(means: np.ndarray, level: float) -> tuple[np.ndarray, np.ndarray]:
    """Where each row of ring means, from radius zero on, falls to the level (in steps), and whether it does.

    A fall that happens across rings without data has no known place, and gives NaN.
    """
    below = means <= level
    reached, outer = below.any(axis=-1), below.argmax(axis=-1)
    after, before = (np.take_along_axis(means, index[..., None], -1)[..., 0] for index in (outer, outer - 1))
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.where(reached, outer - (level - after) / (before - after), np.nan), reached


def exact_estimate(field: CorrelationField, level: float, progress: Progress) -> Estimate:
    step_km = float(radius_step_km(field.grid, field.origin))
    last = int(field.grid.farthest_km(field.origin) / step_km)
    rings: list[np.ndarray] = []
    means: list[np.ndarray] = []  # [whole record, then without each block; radius]
    while len(rings) <= last:
        progress.check()
        radii_km = step_km * np.arange(len(rings), min(len(rings) + _RADII_AT_ONCE, last + 1))
        cells = _rings_in_window(field, radii_km)
        distinct, index = np.unique(np.where(cells < 0, field.origin, cells), return_inverse=True)
        rho = np.vstack([field.at(distinct), field.leaving_out_blocks(distinct)])
        means.append(mean_and_coverage(np.where(cells < 0, np.nan, rho[:, index.reshape(cells.shape)]))[0])
        rings.extend(cells)
        curves = np.hstack(means)
        crossing, reached = first_crossing(curves, level)
        # Without the one block in which it varies, an origin has no correlation to wait for.
        if (reached | np.isnan(curves[:, 0])).all():
            break
    if np.isnan(crossing[0]):
        return Estimate(np.inf)
    consulted = np.setdiff1d(rings[: int(np.ceil(crossing[0])) + 1], [-1, field.origin])
    consulted = consulted[np.isfinite(field.at(consulted))]
    return Estimate(
        chd_km=float(crossing[0]) * step_km,
        sigma_km=jackknife_sigma(crossing[1:]) * step_km,
        samples=consulted.size,
        consulted=consulted,
    )


def _rings_in_window(field: CorrelationField, radii_km: np.ndarray) -> np.ndarray:
    """The first of these rings, up to the one that leaves the window."""
    cells = ring_cells(field.grid, field.origin, radii_km)
    leaves = ((cells >= 0) & (field.window.position(cells) < 0)).any(axis=1)
    if leaves[0]:
        raise OutOfReach
    return cells[: leaves.argmax()] if leaves.any() else cells
