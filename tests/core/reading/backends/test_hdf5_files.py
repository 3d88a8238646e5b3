"""Sound files that we cannot read. Those in support/hdf5 hold invented values, and were written with h5py."""

import netCDF4
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from sources import read_all
from weather import ROOT, saved

from chd_toolbox.core import ChdError

SAMPLES = ROOT / "tests" / "support" / "hdf5"


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("sites.h5", "is plain HDF5"),  # time by site, with a compound table of sites and times as text
        ("lzf.nc", "compression filter"),
        ("links.h5", "cannot open links.h5"),  # has a link that leads nowhere
    ],
)
def test_the_true_reason_is_given(reader, name, cause):
    with pytest.raises(ChdError, match=cause) as caught:
        read_all(SAMPLES / name, reader=reader)
    assert "damaged" not in str(caught.value)


def test_text_of_fixed_length_does_not_crash_netcdf4():
    try:
        outcome = read_all(SAMPLES / "fixed.nc", reader="xarray").source.times.text(-1)
    except ChdError as error:
        outcome = str(error)
    assert outcome == "2020-01-01 05:00:00" or "may crash on" in outcome


def test_groups_are_named(small, tmp_path, reader):
    with pytest.raises(ChdError, match=r"in groups \(Grid\)"):
        read_all(saved(small, tmp_path / "a.nc", group="Grid"), reader=reader)


def test_strange_variables_beside_the_grid_are_passed_over(small, tmp_path, reader):
    path = saved(small, tmp_path / "a.h5", engine="netcdf4")
    with netCDF4.Dataset(path, "a") as file:
        file.createVariable("pairs", file.createCompoundType(np.dtype("f4,f4"), "pair"), ("time", "lat", "lon"))
        file.createVariable("lists", file.createVLType(np.int32, "list"), ("time", "lat", "lon"))
        file.createDimension("layer", 2)
        file.createVariable("layer", "f4", ("layer", "lat"))
    read = read_all(path, reader=reader)
    assert list(read.source.offered) == ["speed"]
    assert_array_equal(read.values, small)


def test_hdf5_prints_nothing_from_the_reading_thread(small, tmp_path, reader, capfd):
    for part in range(6):  # more than are kept open, so that the thread opens them again
        saved(small[5 * part : 5 * part + 5], tmp_path / f"{part}.nc")
    assert_array_equal(read_all(tmp_path, reader=reader).values, small[:30])
    assert "HDF5" not in capfd.readouterr().err
