"""Choosing the cells to work on, from the options EXTENT and MASK."""

from __future__ import annotations

from typing import Callable

import numpy as np

from ..errors import ChdError
from ..progress import Progress
from ..wording import counted
from .extent import EUROPE, Extent
from .places import Places
from .stations import Stations

#: Takes latitudes and longitudes, and says which of those places are inside.
Mask = Callable[[np.ndarray, np.ndarray], np.ndarray]


def cells_within(places: Places, extent: Extent | None, mask: Mask | None) -> np.ndarray:
    """The cells whose centres lie in both the extent and the mask. With neither, those in the Europe box.

    An area that holds no cell is refused.
    """
    cells = _cells_in_box(places, extent, mask)
    if not mask:
        return cells

    lat, lon = places.centres(cells)
    is_in_mask = np.asarray(mask(lat, lon), dtype=bool)
    if not is_in_mask.any():
        searched = f"the data ({places.extent})"
        if extent:
            searched = f"both the extent ({extent}) and {searched}"
        raise ChdError(f"The mask holds no cell centre within {searched}; set `MASK` to an area that covers some.")
    return cells[is_in_mask]


def _cells_in_box(places: Places, extent: Extent | None, mask: Mask | None) -> np.ndarray:
    """The cells in the extent. Without one, a mask may choose from all of the data."""
    if extent:
        box = extent
    elif mask:
        box = places.extent
    else:
        box = EUROPE

    cells = places.cells_in(box)
    if not cells.size:
        box_name = "The extent" if extent else "The Europe box"
        raise ChdError(
            f"{box_name} ({box}) misses the data ({places.extent}); set `EXTENT` to a box that overlaps the data."
        )
    return cells


def cells_to_use(places: Places, extent: Extent | None, mask: Mask | None, progress: Progress) -> np.ndarray:
    """As ``cells_within``, but with a default that is never empty.

    Without an extent or a mask, it takes all stations of a table. Of a grid it takes the cells in the Europe box,
    or all cells if none lies there.
    """
    if extent or mask:
        return cells_within(places, extent, mask)

    all_cells = np.arange(places.size)
    if isinstance(places, Stations):
        return all_cells

    in_europe = places.cells_in(EUROPE)
    if not in_europe.size:
        progress.info("The Europe box misses the data, so all of the data is used.")
        return all_cells
    if in_europe.size < places.size:
        progress.info(f"Using the {counted(in_europe.size, 'cell')} in the Europe box; set `EXTENT` to use others.")
    return in_europe
