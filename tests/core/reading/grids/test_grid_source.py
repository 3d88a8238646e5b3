import numpy as np
import pytest
import xarray as xr
from grid_forms import SPEED, WIND
from sources import read_all
from weather import saved

from chd_toolbox.core import ChdError, Progress


def test_doubtful_components_are_refused_or_pointed_out(small):
    data = xr.Dataset({"u100": small, "v100": small, "v10": small, "t2m": small.assign_attrs(units="K")})
    said = []
    read_all(data, Progress(warn=said.append), variable="u100")
    read_all(data, Progress(warn=said.append), variable="u100,v10")
    assert "one component" in said[0] and "do not look like a wind pair" in said[1]
    with pytest.raises(ChdError, match="not wind components"):
        read_all(data, variable="u100,t2m")


def test_repeats_that_differ_and_lone_components_are_pointed_out(tmp_path):
    saved(WIND.u100, tmp_path / "a.nc")
    saved(WIND.u100[:5] + 3, tmp_path / "b.nc")
    saved(WIND.v100[20:], tmp_path / "c.nc")
    said = []
    np.testing.assert_allclose(read_all(tmp_path, Progress(warn=said.append)).values, SPEED[20:])
    assert "b.nc repeats 2020-01-01 00:00:00 of u100 with other values" in said[0]
    assert "20 steps with only one" in said[1]


def test_undeclared_marks_and_a_low_height_coordinate_are_pointed_out():
    said = []
    read_all(SPEED.where(SPEED.lat < 56, -9999), Progress(warn=said.append))
    read_all(
        SPEED.assign_coords(height=10.0).assign_attrs(units="m/s", coordinates="height"),
        Progress(warn=said.append),
        convert="wind_cf",
    )
    assert "holds -9999" in said[0] and "wind at 10 m" in said[1]
