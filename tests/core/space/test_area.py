import numpy as np
import pytest
from sources import QUIET

from chd_toolbox.core import ChdError, Extent
from chd_toolbox.core.space.area import cells_to_use, cells_within
from chd_toolbox.core.space.grid import LatLonGrid
from chd_toolbox.core.space.stations import Stations

#: Cells 0 and 1 lie south of the Europe box, and cells 2 and 3 in it.
GRID = LatLonGrid(np.array([30.0, 40.0]), np.array([0.0, 10.0]))


def western(lat, lon):
    return lon < 5


@pytest.mark.parametrize(
    ("extent", "mask", "cells"),
    [
        (None, None, [2, 3]),
        (Extent(30, 30, 0, 10), None, [0, 1]),
        (None, western, [0, 2]),
        (Extent(35, 45, 0, 10), western, [2]),
    ],
)
def test_the_europe_box_holds_only_without_an_extent_or_a_mask(extent, mask, cells):
    assert cells_within(GRID, extent, mask).tolist() == cells
    assert cells_to_use(GRID, extent, mask, QUIET).tolist() == cells


def test_by_default_all_stations_and_all_of_a_grid_elsewhere_are_used():
    stations = Stations(["a", "b"], GRID.lat, GRID.lon)
    southern = LatLonGrid(GRID.lat - 70, GRID.lon)
    assert cells_to_use(stations, None, None, QUIET).tolist() == [0, 1]
    assert cells_to_use(southern, None, None, QUIET).tolist() == [0, 1, 2, 3]


@pytest.mark.parametrize(
    ("extent", "message"),
    [(Extent(0, 5, 0, 5), "misses the data .*; set extent="), (Extent(30, 40, 8, 12), "holds no cell .*; set mask=")],
)
def test_an_empty_area_is_refused(extent, message):
    with pytest.raises(ChdError, match=message):
        cells_within(GRID, extent, western)
