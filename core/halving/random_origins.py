"""Drawing distinct cells that have data."""

from __future__ import annotations

import numpy as np

from ..correlation.record_checks import check_record, least_shared_steps
from ..errors import ChdError, require_whole
from ..progress import Progress
from ..series.source import Source
from ..space.area import Mask, cells_within
from ..space.extent import Extent


def draw_origins(
    source: Source, count: int, extent: Extent | None, mask: Mask | None, seed: int, progress: Progress
) -> np.ndarray:
    require_whole("COUNT", count, 1)
    check_record(source, Progress(warn=lambda _: None))
    places = source.places
    cells = cells_within(places, extent, mask)
    # Sorted by place first, so that the draw does not depend on how the file is laid out.
    lat, lon = places.centres(cells)
    shuffled = np.random.default_rng(int(seed)).permutation(cells[np.lexsort((lon, lat))])
    drawn = _first_with_data(source, shuffled, int(count), progress)
    if not drawn.size:
        raise ChdError("Every cell in the area is constant or empty; choose another `EXTENT`, `MASK` or `VARIABLE`.")
    if drawn.size < count:
        progress.warn(f"`COUNT` is {count:,}, but only {drawn.size:,} cells in the area have data; using them all.")
    return drawn


def _first_with_data(source: Source, cells: np.ndarray, count: int, progress: Progress) -> np.ndarray:
    """Reads only until the first ``count`` cells have all been seen to vary: as a rule, one slab."""
    window = source.places.window_of(cells)
    positions = window.position(cells)
    low, high, steps = (
        np.full(window.size, np.nan),
        np.full(window.size, np.nan),
        np.zeros(window.size, dtype=int),
    )
    for slab in source.stream(window, progress):
        low, high = np.fmin(low, np.fmin.reduce(slab.values)), np.fmax(high, np.fmax.reduce(slab.values))
        steps += (~np.isnan(slab.values)).sum(axis=0)
        has_data = ((high > low) & (steps >= least_shared_steps(source.steps)))[positions]
        if has_data[:count].all():
            break
    return cells[has_data][:count]
