import pytest
import xarray as xr
from grid_forms import SPEED, WIND
from numpy.testing import assert_allclose
from sources import read_all, warnings_from_reading
from weather import saved

from chd_toolbox.core import ChdError


@pytest.fixture
def several(small):
    return xr.Dataset({"u100": small, "v100": small, "v10": small, "t2m": small.assign_attrs(units="K")})


@pytest.mark.parametrize(("wanted", "doubt"), [("u100", "one component"), ("u100,v10", "do not look like a wind pair")])
def test_doubtful_components_are_pointed_out(several, wanted, doubt):
    assert doubt in warnings_from_reading(several, variable=wanted)[0]


def test_what_is_no_speed_is_refused_as_a_component(several):
    with pytest.raises(ChdError, match="not wind components"):
        read_all(several, variable="u100,t2m")


def test_steps_with_one_component_are_left_out_with_a_warning(tmp_path):
    saved(WIND.u100, tmp_path / "a.nc")
    saved(WIND.v100[20:], tmp_path / "b.nc")
    assert_allclose(read_all(tmp_path).values, SPEED[20:])
    assert "20 steps with only one of u100 and v100" in warnings_from_reading(tmp_path)[0]


def test_undeclared_marks_are_pointed_out():
    assert "holds -9999" in warnings_from_reading(SPEED.where(SPEED.lat < 56, -9999))[0]


def test_a_height_coordinate_tells_the_winds_height():
    low_wind = SPEED.assign_coords(height=10.0).assign_attrs(units="m/s", coordinates="height")
    assert "wind at 10 m" in warnings_from_reading(low_wind, convert="wind_cf")[0]
