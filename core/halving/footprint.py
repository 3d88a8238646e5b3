"""How far the correlation reaches on each bearing."""

from __future__ import annotations

import numpy as np

from ..correlation.fields import CorrelationField, OutOfReach
from ..progress import Progress
from ..space.geodesy import destination, distance_km
from .exact import radius_step_km
from .results import Footprint

_BEARINGS = np.arange(0.0, 360.0, 2.0)
_RADII_AT_ONCE = 32


def trace_footprint(field: CorrelationField, level: float, progress: Progress) -> Footprint:
    """The first crossing on each bearing, interpolated between the centres of the cells on either side."""
    grid, step_km = field.grid, 2 * float(radius_step_km(field.grid, field.origin))
    lat, lon = grid.centres(field.origin)
    reach_km, is_cut = np.zeros(_BEARINGS.size), np.ones(_BEARINGS.size, dtype=bool)
    going, first, last = np.arange(_BEARINGS.size), 0, grid.farthest_km(field.origin) / step_km
    while going.size and first <= last:
        progress.check()
        radii_km = step_km * np.arange(first, first + _RADII_AT_ONCE + 1)
        cells, on_grid = grid.locate(*destination(lat, lon, _BEARINGS[going, None], radii_km))
        is_read = on_grid & (field.window.position(cells) >= 0)
        rho = np.where(is_read, field.at(np.where(is_read, cells, field.origin)), np.nan)
        ends = ~on_grid | ~is_read | (rho <= level)
        rays, end = np.arange(going.size), np.where(ends.any(axis=1), ends.argmax(axis=1), _RADII_AT_ONCE)
        if (on_grid & ~is_read)[rays, end].any():
            raise OutOfReach
        # A ray that ends at the edge, or falls across cells without data, is cut at its last cell with data.
        seen = np.where((rho > level) & (np.arange(radii_km.size) <= end[:, None]), radii_km, 0.0).max(axis=1)
        reach_km[going] = np.maximum(reach_km[going], seen)
        before, after = rho[rays, end - 1], rho[rays, end]
        falls = (before > level) & (after <= level)
        inner, outer = (distance_km(lat, lon, *grid.centres(cells[rays, at][falls])) for at in (end - 1, end))
        reach_km[going[falls]] = inner + (outer - inner) * (before[falls] - level) / (before - after)[falls]
        is_cut[going[falls]] = False
        going, first = going[~ends.any(axis=1)], first + _RADII_AT_ONCE
    return Footprint(_BEARINGS, np.maximum(reach_km, step_km / 2), is_cut)
