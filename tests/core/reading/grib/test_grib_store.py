import os

import pytest
from formats import GRIB_GUST, GRIB_SPEED, GROUND, PRESSURE_LEVEL, write_grib
from numpy.testing import assert_allclose, assert_array_equal
from sources import read_all

from chd_toolbox.core import ChdError


def test_a_truncated_download_is_refused(small, tmp_path):
    path = write_grib(tmp_path / "a.grib", {(GRIB_SPEED, 10): small[:3]})
    os.truncate(path, os.path.getsize(path) - 30)
    with pytest.raises(ChdError, match="truncated or damaged"):
        read_all(path)


def test_forecast_steps_of_one_run_are_dated_by_when_they_are_valid(small, tmp_path):
    gusts = small[12::6].assign_coords(lon=small.lon - 58)
    run = small.time.values[0]
    read = read_all(write_grib(tmp_path / "a.grib", {(GRIB_GUST, 0): gusts}, surface=GROUND, forecast_from=run))
    assert_allclose(read.values, gusts, rtol=1e-6)
    assert_array_equal(read.source.times.seconds.astype("datetime64[s]"), gusts.time)
    assert read.lat[0, 0] == 50
    assert read.lon[0, 0] == -60


def test_pressure_levels_are_chosen_in_hectopascals(small, tmp_path):
    fields = {(GRIB_SPEED, 85_000): small[:3], (GRIB_SPEED, 50_000): 2 * small[:3]}
    path = write_grib(tmp_path / "a.grib", fields, surface=PRESSURE_LEVEL)
    assert_allclose(read_all(path, select="level=850").values, small[:3], rtol=1e-6)


def test_padding_after_the_last_message_is_passed_over(small, tmp_path):
    path = write_grib(tmp_path / "a.grib", {(GRIB_SPEED, 10): small[:3]})
    with open(path, "ab") as file:
        file.write(bytes(100))
    assert_allclose(read_all(path).values, small[:3], rtol=1e-6)
