"""Each real file against xarray or pandas. Their synthetic twins are in test_grid_twins.py and test_table_twins.py."""

import pytest
from file_oracles import (
    GRIDS_BY_XARRAY,
    PJM_TIME_FORMAT,
    assert_grid_matches_xarray,
    assert_readers_agree_with_xarray,
    assert_series_match,
    pjm_fuels_by_pandas,
    table_by_pandas,
)
from numpy.testing import assert_allclose
from osgeo import gdal
from sources import QUIET, read_all
from weather import GFS, HARMONIE, real

from chd_toolbox.core import ChdError, read_series

#: For each table, the options that pandas needs to read what we read without any.
PANDAS_OPTIONS = {
    "irish_wind_knots.csv": {},
    "europe_wind_cf_2016.csv": {},
    "europe_solar_cf_2016.csv": {},
    "pjm_2021_generation.csv": {},
    "pjm_2025_wind.csv": {"usecols": [0, 3], "time_format": PJM_TIME_FORMAT},
    "pjm_2025_solar.csv": {"usecols": [0, 3], "time_format": PJM_TIME_FORMAT},
    "pjm_2025_load.csv": {"usecols": [0, 6], "time_format": PJM_TIME_FORMAT},
    "ninja_wind_point.csv": {"skiprows": 3, "usecols": [0, 2]},
    "sao_vicente_curtailment.csv": {},
}


@pytest.mark.parametrize("name", GRIDS_BY_XARRAY)
def test_grids(name, reader):
    assert_grid_matches_xarray(real(f"grids/{name}"), name, reader)


@pytest.mark.parametrize(
    ("name", "wanted", "east", "north"), [(HARMONIE, "u100,v100", "u100", "v100"), (GFS, "", "u10", "v10")]
)
def test_both_readers_give_the_same_numbers(name, wanted, east, north):
    assert_readers_agree_with_xarray(real(name), wanted, east, north)


def test_grib_over_forecast_steps():
    path = real("grids/ecmwf_gusts.grib")
    read = read_all(path)
    north_first = gdal.Open(path).ReadAsArray()
    assert_allclose(read.values, north_first[:, ::-1])
    assert read.lat[0, 0] == 25
    assert read.lon[0, 0] == -60
    assert read.source.times.text(-1) == "2011-12-17 00:00:00"


def test_a_moving_nest_is_refused(reader):
    with pytest.raises(ChdError, match="moves between steps"):
        read_all(real("grids/wrfout_moving_nest.nc"), reader=reader)


@pytest.mark.parametrize("name", PANDAS_OPTIONS)
def test_wide_tables(name):
    path = real(f"tables/{name}")
    assert_series_match(read_series(path, progress=QUIET), table_by_pandas(path, **PANDAS_OPTIONS[name]))


def test_the_long_table_newest_first():
    path = real("tables/pjm_2021_march_long.csv")
    expected = pjm_fuels_by_pandas(path)
    assert_series_match(read_series(path, variable="mw"), expected)
    assert_series_match(read_series(path, variable="mw,Wind,Solar"), expected[["Wind", "Solar"]])
    assert_allclose(read_series(path, variable="mw", select="fuel_type=wind"), expected[["Wind"]])
    with pytest.raises(ChdError, match=r"several value columns .* as mw,Wind"):
        read_series(path, variable="Wind")


def test_a_midas_station_with_its_place_and_units_above_the_header():
    path = real("tables/midas_crosby_2019.csv")
    found = read_series(path, variable="wind_speed", progress=QUIET)
    assert_series_match(found, table_by_pandas(path, skiprows=283, nrows=8756, usecols=["ob_time", "wind_speed"]))
    assert found.lat.item() == 53.497
    assert found.lon.item() == -3.058
    assert found.units == "knots"


def test_the_place_in_the_comments_of_renewables_ninja():
    found = read_series(real("tables/ninja_wind_point.csv"))
    assert found.lat.item() == pytest.approx(55.578345)
    assert found.lon.item() == pytest.approx(15.776367)
