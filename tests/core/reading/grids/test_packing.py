import netCDF4
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from sources import QUIET, read_all
from weather import saved

from chd_toolbox.core import chd_points


@pytest.mark.parametrize(
    "encoding",
    [
        {"dtype": "i2", "scale_factor": 0.001, "add_offset": 10.0, "_FillValue": -32767},
        {"dtype": "i1", "scale_factor": 0.1, "add_offset": 10.0, "_FillValue": -128},
        {"dtype": "i2", "scale_factor": 0.001, "missing_value": -999},
        {"dtype": "i4", "scale_factor": 1e-6, "_FillValue": -1},
        {"dtype": "f4", "_FillValue": 1e20},
        {"dtype": "f8", "_FillValue": -999.9},
    ],
)
@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_64BIT"])
def test_packed_and_missing_values_match_xarray(small, tmp_path, reader, encoding, form):
    small[3:6, 1, 2] = np.nan
    path = saved(small, tmp_path / "a.nc", encoding={"speed": encoding}, format=form)
    assert_allclose(read_all(path, reader=reader).values, xr.load_dataarray(path), atol=1e-5)


@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_CLASSIC"])
@pytest.mark.parametrize(("unsigned", "signed"), [(np.uint8, np.int8), (np.uint16, np.int16)])
def test_unsigned_values(small, tmp_path, reader, form, unsigned, signed):
    largest = np.iinfo(unsigned).max
    counts = (small / 21 * largest).astype(unsigned)
    counts[0, 0, 0] = largest
    stored = counts.astype(signed).assign_attrs(_Unsigned="true", _FillValue=signed(-1))
    path = saved(stored, tmp_path / "a.nc", format=form)
    assert_array_equal(read_all(path, reader=reader).values, counts.where(counts != largest))


def test_unwritten_steps_are_missing(small, tmp_path, reader):
    path = saved(small, tmp_path / "a.nc")
    with netCDF4.Dataset(path, "a") as file:
        partial = file.createVariable("partial", "f4", ("time", "lat", "lon"))
        partial[:30] = small.values[:30]
    values = read_all(path, variable="partial", reader=reader).values
    assert not np.isnan(values[:30]).any()
    assert np.isnan(values[30:]).all()


def test_values_outside_the_valid_range_are_missing(small, tmp_path, reader):
    path = saved(small.assign_attrs(valid_range=[2.0, 19.0]), tmp_path / "a.nc")
    assert_array_equal(read_all(path, reader=reader).values, small.where((small >= 2) & (small <= 19)))


def test_the_callers_array_is_never_changed(small):
    small[0, 0, 0] = -999.0
    small.attrs["missing_value"] = -999.0
    before = small.copy(deep=True)
    chd_points(small, [(51, 0)], progress=QUIET)
    xr.testing.assert_identical(small, before)
