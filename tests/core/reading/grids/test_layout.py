import itertools

import pytest
from grid_forms import SPEED
from numpy.testing import assert_array_equal
from sources import QUIET, read_all
from weather import saved

from chd_toolbox.core import chd_points


@pytest.mark.parametrize("order", itertools.permutations(["time", "lat", "lon"]))
@pytest.mark.parametrize("reversed_axes", [(), ("lat",), ("lat", "lon")])
def test_any_order_and_direction_of_axes(small, tmp_path, reader, order, reversed_axes):
    stored = small.isel({axis: slice(None, None, -1) for axis in reversed_axes}).transpose(*order)
    read = read_all(saved(stored, tmp_path / "a.nc"), reader=reader)
    assert_array_equal(read.values, small)
    assert_array_equal(read.lat[:, 0], small.lat)
    assert_array_equal(read.lon[0], small.lon)


def test_europe_across_the_seam_of_0_to_360(small, tmp_path, reader):
    stored = small.assign_coords(lon=small.lon % 360).sortby("lon")
    read = read_all(saved(stored, tmp_path / "a.nc"), reader=reader)
    assert_array_equal(read.values, small)
    assert not read.source.places.wraps


def test_a_regional_grid_across_the_antimeridian(tmp_path, reader):
    path = saved(SPEED.assign_coords(lon=(SPEED.lon + 360) % 360 - 180).sortby("lon"), tmp_path / "a.nc")
    found = chd_points(path, [(53.5, -179.75), (53.5, 0)], method="exact", reader=reader, progress=QUIET)
    assert found.chd_km[0] == pytest.approx(chd_points(SPEED, [(53.5, 0.25)], method="exact").chd_km.item())
    assert found.status[1] == "outside"
