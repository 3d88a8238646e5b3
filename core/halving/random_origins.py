"""Origins drawn at random from an area, as in Majid 2023, section 4.3.3."""

from __future__ import annotations

import numpy as np

from ..correlation.record_checks import check_record, least_shared_steps
from ..errors import ChdError, require_whole
from ..progress import Progress, muted
from ..series.source import Source
from ..space.area import Mask, cells_within
from ..space.extent import Extent
from ..wording import counted


def draw_origins(
    source: Source, count: int, extent: Extent | None, mask: Mask | None, seed: int, progress: Progress
) -> np.ndarray:
    """``count`` distinct cells that have data, or all such cells if there are fewer. Each is equally likely.

    They lie within the extent and the mask; with neither, in the Europe box.
    """
    require_whole("COUNT", count, 1)
    # Refuse a short record before reading it. Its warnings come later, with the estimates.
    check_record(source, muted(progress), correlates=False)

    cells = cells_within(source.places, extent, mask)
    # Sorted by place first, so that the draw does not depend on how the file is laid out.
    lat, lon = source.places.centres(cells)
    sorted_cells = cells[np.lexsort((lon, lat))]
    shuffled_cells = np.random.default_rng(int(seed)).permutation(sorted_cells)

    drawn = _first_with_data(source, shuffled_cells, int(count), progress)
    if not drawn.size:
        raise ChdError(
            "Every cell in the area is constant or empty. "
            "Set `EXTENT` or `MASK` to another area, or `VARIABLE` to another variable."
        )
    if drawn.size < count:
        progress.warn(
            f"The area has only {counted(drawn.size, 'cell')} with data, fewer than `COUNT={count}` asks for, "
            "so all are used."
        )
    return drawn


def _first_with_data(source: Source, cells: np.ndarray, count: int, progress: Progress) -> np.ndarray:
    """The first ``count`` of these cells whose series vary and have enough steps for a correlation.

    Reading stops as soon as the very first ``count`` cells have all shown that: as a rule, after one slab.
    """
    window = source.places.window_of(cells)
    positions = window.position(cells)
    least_steps = least_shared_steps(source.steps)
    lowest = np.full(window.size, np.nan)
    highest = np.full(window.size, np.nan)
    steps_with_data = np.zeros(window.size, dtype=int)
    for slab in source.stream(window, progress):
        # fmin and fmax pass over NaN.
        lowest = np.fmin(lowest, np.fmin.reduce(slab.values))
        highest = np.fmax(highest, np.fmax.reduce(slab.values))
        steps_with_data += (~np.isnan(slab.values)).sum(axis=0)
        can_correlate = (highest > lowest) & (steps_with_data >= least_steps)
        has_data = can_correlate[positions]
        if has_data[:count].all():
            break
    return cells[has_data][:count]
