import numpy as np
import pytest
from weather import GEOD

from chd_toolbox.core import Extent
from chd_toolbox.core.space.grid import LatLonGrid

GLOBE = LatLonGrid(np.arange(-90.0, 91, 5), np.arange(0.0, 360, 5))
PACIFIC = LatLonGrid(np.arange(30.0, 61, 2), np.arange(170.0, 201, 2))


def test_only_a_grid_around_the_globe_wraps():
    assert GLOBE.wraps
    assert not PACIFIC.wraps
    assert not LatLonGrid(GLOBE.lat, GLOBE.lon[:-1]).wraps


def test_a_grid_reaches_half_a_cell_past_its_centres():
    _, is_on_grid = PACIFIC.locate([29.1, 28.9, 40, 40, np.nan], [180, 180, -159.1, -158.9, 180])
    assert is_on_grid.tolist() == [True, False, True, False, False]


def test_the_extent_and_a_window_may_cross_a_seam():
    assert PACIFIC.extent == Extent(30, 60, 170, -160)
    cells, _ = GLOBE.locate([0, 5], [-5, 5])
    window = GLOBE.window_of(cells)
    assert window.col_numbers().tolist() == [71, 0, 1]
    assert window.position(cells).tolist() == [0, 5]


@pytest.mark.parametrize(("lat", "lon", "reach_km"), [(0, 0, 1500), (60, 180, 2500), (-80, 355, 1500), (45, 5, 15_000)])
def test_a_window_holds_every_place_within_reach(lat, lon, reach_km):
    origin, _ = GLOBE.locate(lat, lon)
    bearings, lengths_m = np.meshgrid(np.arange(360.0), np.linspace(0, 1000 * reach_km, 6))
    ring_lon, ring_lat, _ = GEOD.fwd(np.full_like(bearings, lon), np.full_like(bearings, lat), bearings, lengths_m)
    cells, _ = GLOBE.locate(ring_lat, ring_lon)
    assert (GLOBE.window_around(origin, reach_km).position(cells) >= 0).all()


def test_no_corner_lies_beyond_the_farthest_distance():
    lat, lon = PACIFIC.corners()
    _, _, metres = GEOD.inv(np.full_like(lon, 170), np.full_like(lat, 30), lon, lat)
    assert PACIFIC.farthest_km(0) == pytest.approx(metres.max() / 1000, rel=0.01)
    assert PACIFIC.farthest_km(0) >= metres.max() / 1000
