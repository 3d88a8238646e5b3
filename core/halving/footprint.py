"""An origin's footprint: how far its correlation reaches on each bearing. This is ours, not the thesis's.

The CHD averages over all bearings, but wind is often correlated farther along the prevailing flow than across it. So we
follow a ray on each bearing, cell by cell, until the correlation falls to the level. If the last cell above the level
has ρ_a at d_a km from the origin, and the next has ρ_b at d_b::

    reach = d_a + (d_b - d_a) · (ρ_a - level) / (ρ_a - ρ_b)

A ray that leaves the grid first, or falls while it crosses cells without data, is *cut*. Its reach is then the farthest
radius at which it was seen above the level.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..correlation.fields import CorrelationField, OutOfReach
from ..progress import Progress
from ..space.geodesy import destination, distance_km
from .exact import cell_size_km
from .results import Footprint

#: Every two degrees, which is smooth enough for an outline.
_BEARINGS = np.arange(0.0, 360.0, 2.0)
#: Steps along a ray are short enough to miss only the corners of cells.
_STEPS_PER_CELL = 4
#: Eight cells outward at a time: few calls, and little work wasted on rays that have ended.
_STEPS_AT_ONCE = 32


@dataclass(frozen=True)
class _Stretch:
    """What some rays meet over one stretch of radii."""

    #: [step]
    radii_km: np.ndarray
    #: [ray, step]
    cells: np.ndarray
    #: [ray, step]; NaN off the grid, and where a cell has no correlation.
    rho: np.ndarray
    #: [ray]: whether it falls to the level or leaves the grid within this stretch.
    has_ended: np.ndarray
    #: [ray]: the step at which it does, or else the last.
    end: np.ndarray


def trace_footprint(field: CorrelationField, level: float, progress: Progress) -> Footprint:
    """The reach on each bearing from the field's origin. Raises ``OutOfReach`` if the field is too small."""
    step_km = float(cell_size_km(field.grid, field.origin)) / _STEPS_PER_CELL
    last_step = int(field.grid.farthest_km(field.origin) / step_km)
    reach_km = np.zeros(_BEARINGS.size)
    is_cut = np.ones(_BEARINGS.size, dtype=bool)
    going = np.arange(_BEARINGS.size)
    for first_step in range(0, last_step + 1, _STEPS_AT_ONCE):
        progress.check()
        # Stretches overlap by a step, so that a fall always has the step before it in the same stretch.
        radii_km = step_km * np.arange(first_step, first_step + _STEPS_AT_ONCE + 1)
        stretch = _follow_rays(field, _BEARINGS[going], radii_km, level)
        reach_km[going] = np.maximum(reach_km[going], _farthest_above_km(stretch, level))

        falling_rays, crossing_km = _crossings(field, stretch, level)
        reach_km[going[falling_rays]] = crossing_km
        is_cut[going[falling_rays]] = False

        going = going[~stretch.has_ended]
        if not going.size:
            break
    # A reach of zero would pinch the outline into an invalid polygon.
    return Footprint(bearings=_BEARINGS, reach_km=np.maximum(reach_km, step_km / 2), is_cut=is_cut)


def _follow_rays(field: CorrelationField, bearings: np.ndarray, radii_km: np.ndarray, level: float) -> _Stretch:
    """Look up the cells and correlations along these bearings, and find where each ray ends."""
    lat, lon = destination(*field.grid.centres(field.origin), bearings[:, None], radii_km)
    cells, is_on_grid = field.grid.locate(lat, lon)
    is_read = is_on_grid & (field.window.position(cells) >= 0)
    rho = np.full(cells.shape, np.nan)
    rho[is_read] = field.at(cells[is_read])

    ends_ray = ~is_read | (rho <= level)
    has_ended = ends_ray.any(axis=1)
    end = np.where(has_ended, ends_ray.argmax(axis=1), radii_km.size - 1)
    is_past_window = is_on_grid & ~is_read
    if is_past_window[np.arange(bearings.size), end].any():
        raise OutOfReach
    return _Stretch(radii_km=radii_km, cells=cells, rho=rho, has_ended=has_ended, end=end)


def _farthest_above_km(stretch: _Stretch, level: float) -> np.ndarray:
    """[ray]: the largest radius, up to the ray's end, at which it is above the level; zero if there is none."""
    is_within_ray = np.arange(stretch.radii_km.size) <= stretch.end[:, None]
    is_above = is_within_ray & (stretch.rho > level)
    return np.where(is_above, stretch.radii_km, 0.0).max(axis=1)


def _crossings(field: CorrelationField, stretch: _Stretch, level: float) -> tuple[np.ndarray, np.ndarray]:
    """The rays that end by falling to the level from one step to the next, and the reach of each in km."""
    all_rays = np.arange(stretch.end.size)
    inner_rho = stretch.rho[all_rays, stretch.end - 1]
    outer_rho = stretch.rho[all_rays, stretch.end]
    rays = np.flatnonzero((inner_rho > level) & (outer_rho <= level))

    origin = field.grid.centres(field.origin)
    end = stretch.end[rays]
    inner_km = distance_km(*origin, *field.grid.centres(stretch.cells[rays, end - 1]))
    outer_km = distance_km(*origin, *field.grid.centres(stretch.cells[rays, end]))
    above_level = inner_rho[rays] - level
    fall = inner_rho[rays] - outer_rho[rays]
    return rays, inner_km + (outer_km - inner_km) * above_level / fall
