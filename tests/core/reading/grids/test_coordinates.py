import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from sources import read_all
from weather import saved

from chd_toolbox.core import ChdError


def test_cell_numbers_are_refused(small):
    counted = small.rename(lat="y", lon="x").assign_coords(y=range(4), x=range(5))
    with pytest.raises(ChdError, match="radians or cell numbers"):
        read_all(counted)


def test_radians_are_refused(small):
    attrs = {"standard_name": "latitude", "units": "radians"}
    in_radians = small.assign_coords(lat=("lat", np.radians(small.lat.values), attrs))
    with pytest.raises(ChdError, match="radians or cell numbers"):
        read_all(in_radians)


def test_float32_coordinates_keep_the_decimals_that_were_meant(small):
    lat = [52.3, 52.4, 52.5, 52.6]
    assert read_all(small.assign_coords(lat=np.float32(lat))).lat[:, 0].tolist() == lat


def as_wrf_writes(field, degrees_east_per_step):
    """Two variables, with latitudes and longitudes for every step and no time coordinate."""
    dims = ("Time", "south_north", "west_east")
    step, lat, lon = np.meshgrid(np.arange(field.time.size), field.lat, field.lon, indexing="ij")
    return xr.Dataset(
        {
            "XLAT": (dims, lat, {"units": "degree_north"}),
            "XLONG": (dims, lon + degrees_east_per_step * step, {"units": "degree_east"}),
            "T2": (dims, field.values),
            "PSFC": (dims, 2 * field.values),
        }
    )


def test_a_moving_nest_is_refused_before_a_variable_is_asked_for(small, tmp_path, reader):
    path = saved(as_wrf_writes(small, degrees_east_per_step=0.1), tmp_path / "wrfout.nc")
    with pytest.raises(ChdError, match="moves between steps"):
        read_all(path, reader=reader)


def test_a_nest_that_stays_in_place_is_read(small, tmp_path, reader):
    path = saved(as_wrf_writes(small, degrees_east_per_step=0), tmp_path / "wrfout.nc")
    read = read_all(path, variable="T2", reader=reader)
    assert_array_equal(read.values, small)
    assert_allclose(read.lon[0], small.lon)
    assert not read.source.times.is_known
