import itertools

import pytest
from grid_forms import SPEED
from numpy.testing import assert_array_equal
from sources import QUIET, read_all
from weather import saved

from chd_toolbox.core import chd_points


@pytest.mark.parametrize("order", list(itertools.permutations(["time", "lat", "lon"])))
@pytest.mark.parametrize("reversed_axes", [(), ("lat",), ("lat", "lon")])
def test_any_order_and_direction_of_axes(small, tmp_path, reader, order, reversed_axes):
    backwards = slice(None, None, -1)
    stored = small.isel(dict.fromkeys(reversed_axes, backwards)).transpose(*order)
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
    half_a_turn_on = SPEED.assign_coords(lon=(SPEED.lon + 360) % 360 - 180).sortby("lon")
    path = saved(half_a_turn_on, tmp_path / "a.nc")
    found = chd_points(path, [(53.5, -179.75), (53.5, 0)], method="exact", reader=reader, progress=QUIET)
    expected = chd_points(SPEED, [(53.5, 0.25)], method="exact")
    assert found.chd_km[0] == pytest.approx(expected.chd_km.item())
    assert found.status[1] == "outside"


def test_a_global_grid_that_repeats_its_first_meridian_keeps_one_copy(small):
    read = read_all(small.assign_coords(lon=[0.0, 90.0, 180.0, 270.0, 360.0]))
    assert_array_equal(read.lon[0], [-180, -90, 0, 90])
    assert_array_equal(read.values, small.isel(lon=[2, 3, 0, 1]))
    assert read.source.places.wraps
