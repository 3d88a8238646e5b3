"""Which cells an algorithm works on: EXTENT, MASK, and what holds without them."""

from __future__ import annotations

from typing import Callable

import numpy as np

from ..errors import ChdError
from ..progress import Progress
from .extent import EUROPE, Extent
from .places import Places
from .stations import Stations

#: Takes latitudes and longitudes, and says which of those places are inside.
Mask = Callable[[np.ndarray, np.ndarray], np.ndarray]


def cells_within(places: Places, extent: Extent | None, mask: Mask | None) -> np.ndarray:
    """Without an extent, the mask alone or else the Europe box bounds the cells."""
    box = extent or (places.extent if mask else EUROPE)
    cells = places.cells_in(box)
    if not cells.size:
        named = "`EXTENT`" if extent else "The Europe box"
        raise ChdError(f"{named} ({box}) misses the data ({places.extent}); set `EXTENT` to overlap the data.")
    if mask:
        cells = cells[np.asarray(mask(*places.centres(cells)), dtype=bool)]
        if not cells.size:
            within = f"`EXTENT` and the data ({places.extent})" if extent else f"the data ({places.extent})"
            raise ChdError(f"`MASK` holds no cell centre within {within}; choose a mask that covers some.")
    return cells


def cells_to_use(places: Places, extent: Extent | None, mask: Mask | None, progress: Progress) -> np.ndarray:
    """By default all stations, or a grid's cells in the Europe box, or all of them if the box misses it."""
    if extent or mask:
        return cells_within(places, extent, mask)
    if not isinstance(places, Stations):
        cells = places.cells_in(EUROPE)
        if cells.size:
            if cells.size < places.size:
                progress.info(f"Using the {cells.size:,} cells in the Europe box; set `EXTENT` for others.")
            return cells
        progress.info("The Europe box misses the data, so all of the data is used.")
    return np.arange(places.size)
