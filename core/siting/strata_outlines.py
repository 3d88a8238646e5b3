"""The areas of strata."""

from __future__ import annotations

import numpy as np

from ..interpolation.surface import even_grid
from ..interpolation.weights import Sites
from ..space.extent import Extent
from ..space.grid import Grid
from ..space.outlines import Outline
from ..space.places import Places


def strata_outlines(places: Places, cells: np.ndarray, labels: np.ndarray) -> list[list[Outline]]:
    """For each stratum, its runs of cells. A station stands for the part of their box that is nearest to it."""
    if isinstance(places, Grid):
        grid = places
    else:
        box, sites = places.extent, Sites(*places.centres(cells))
        margin = 0.08 * max(box.north - box.south, box.width, 0.1)
        grid = even_grid(
            Extent(box.south - margin, box.north + margin, box.west - margin, box.west + box.width + margin), None, 300
        )
        near = sites.around(*grid.centres(np.arange(grid.size)), 1)
        cells, labels = np.arange(grid.size), labels[near.sites[:, 0]]
    image = np.full(grid.size, -1)
    image[cells] = labels
    lat, lon = grid.corners()
    outlines: list[list[Outline]] = [[] for _ in range(labels.max() + 1)]
    for row, own in enumerate(image.reshape(grid.shape)):
        starts = np.flatnonzero(np.diff(own, prepend=-2))
        for start, stop in zip(starts.tolist(), [*starts[1:].tolist(), own.size]):
            if own[start] >= 0:
                y, x = (
                    np.append(axis[row, start : stop + 1], axis[row + 1, start : stop + 1][::-1]) for axis in (lat, lon)
                )
                outlines[own[start]].append(
                    Outline(x - 360 * np.cumsum(np.round(np.diff(x, prepend=x[0]) / 360)), y, False)
                )
    return outlines
