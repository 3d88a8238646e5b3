"""Each real file against xarray or pandas, with the options set by hand."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from osgeo import gdal
from sources import QUIET, read_all
from weather import GFS, HARMONIE, real

from chd_toolbox.core import ChdError, read_series


def speed(u, v):
    return lambda data: np.hypot(data[u], data[v])


GRIDS = {
    "arome_lambert_wind.nc": ({}, speed("x_wind_10m", "y_wind_10m")),
    "cmip6_360day_temperature.nc": ({}, lambda d: d.tas.assign_coords(lon=(d.lon + 180) % 360 - 180)),
    "cordex_rotated_pole_temperature.nc": ({}, lambda d: d.tasmax),
    "ecmwf_levels_wind.nc": ({"select": "level=1000"}, lambda d: speed("u", "v")(d.sel(level=1000))),
    "era5_expver_dimension_wind.nc": ({}, lambda d: speed("u100", "v100")(d.sel(expver=1).fillna(d.sel(expver=5)))),
    "era5_packed_berlin_wind_solar.nc": ({"variable": "sp"}, lambda d: d.sp),
    "era5_valid_time_germany_wind.nc": ({}, speed("u10", "v10")),
    "era5_valid_time_morocco_temperature.nc": ({}, lambda d: d.t2m),
    "merra2_wind.nc4": ({}, speed("U50M", "V50M")),
    "sarah_irradiance_with_gaps.nc": ({}, lambda d: d.SIS),
}


@pytest.mark.parametrize("name", GRIDS)
def test_grids(name, reader):
    options, by_hand = GRIDS[name]
    read, expected = (
        read_all(real(f"grids/{name}"), reader=reader, **options),
        by_hand(xr.load_dataset(real(f"grids/{name}"))),
    )
    expected = expected.sortby(list(expected.dims[1:]))
    assert_allclose(read.values, expected, rtol=1e-6, atol=1e-5)
    assert read.source.times.texts() == expected[expected.dims[0]].dt.strftime("%Y-%m-%d %H:%M:%S").values.tolist()
    if "lat" in expected.dims[1] and "rlat" not in expected.dims:
        assert_allclose(read.lat[:, 0], expected[expected.dims[1]], atol=1e-5)
        assert_allclose(read.lon[0], expected[expected.dims[2]], atol=1e-5)


def test_grib_over_forecast_steps():
    read = read_all(real("grids/ecmwf_gusts.grib"))
    assert_allclose(read.values, gdal.Open(real("grids/ecmwf_gusts.grib")).ReadAsArray()[:, ::-1])
    assert (read.lat[0, 0], read.lon[0, 0], read.source.times.text(-1)) == (25, -60, "2011-12-17 00:00:00")


def test_a_moving_nest_is_refused(reader):
    with pytest.raises(ChdError, match="moves between steps"):
        read_all(real("grids/wrfout_moving_nest.nc"), reader=reader)


TABLES = {
    "irish_wind_knots.csv": ("", {}),
    "europe_wind_cf_2016.csv": ("", {}),
    "europe_solar_cf_2016.csv": ("", {}),
    "pjm_2021_generation.csv": ("", {}),
    "pjm_2025_wind.csv": ("", {"usecols": [0, 3]}),
    "pjm_2025_solar.csv": ("", {"usecols": [0, 3]}),
    "pjm_2025_load.csv": ("", {"usecols": [0, 6]}),
    "midas_crosby_2019.csv": ("wind_speed", {"skiprows": 283, "nrows": 8756, "usecols": ["ob_time", "wind_speed"]}),
    "ninja_wind_point.csv": ("", {"skiprows": 3, "usecols": [0, 2]}),
    "sao_vicente_curtailment.csv": ("", {}),
}


def assert_same(found, expected):
    assert found.series.values.tolist() == list(expected.columns)
    assert (found.time.values == expected.index.values).all()
    assert_allclose(found, expected)


@pytest.mark.parametrize("name", TABLES)
def test_wide_tables(name):
    variable, options = TABLES[name]
    expected = pd.read_csv(real(f"tables/{name}"), index_col=0, **options)
    expected.index = pd.to_datetime(expected.index, format="%m/%d/%Y %I:%M:%S %p" if "2025" in name else None)
    assert_same(read_series(real(f"tables/{name}"), variable=variable, progress=QUIET), expected)


def test_the_long_table_newest_first():
    path = real("tables/pjm_2021_march_long.csv")
    rows = pd.read_csv(path)
    rows["time"] = pd.to_datetime(rows.datetime_beginning_utc, format="%m/%d/%Y %I:%M:%S %p")
    expected = rows.pivot(index="time", columns="fuel_type", values="mw")
    assert_same(read_series(path, variable="mw"), expected)
    assert_same(read_series(path, variable="mw,Wind,Solar"), expected[["Wind", "Solar"]])
    assert_allclose(read_series(path, variable="mw", select="fuel_type=wind"), expected[["Wind"]])
    with pytest.raises(ChdError, match=r"several value columns .* as mw,Wind"):
        read_series(path, variable="Wind")


def test_places_and_units_above_the_header():
    crosby = read_series(real("tables/midas_crosby_2019.csv"), variable="wind_speed")
    assert (crosby.lat.item(), crosby.lon.item(), crosby.units) == (53.497, -3.058, "knots")
    ninja = read_series(real("tables/ninja_wind_point.csv"))
    assert (ninja.lat.item(), ninja.lon.item()) == pytest.approx((55.578345, 15.776367))


@pytest.mark.parametrize(("name", "pair"), [(HARMONIE, "u100,v100"), (GFS, "")])
def test_both_readers_give_the_same_numbers(name, pair):
    by_gdal, by_xarray = (read_all(real(name), variable=pair, reader=r).values for r in ("gdal", "xarray"))
    assert_array_equal(by_gdal, by_xarray)
    data = xr.load_dataset(real(name))
    data = data.assign_coords(longitude=(data.longitude + 180) % 360 - 180).sortby(["latitude", "longitude"])
    assert_allclose(by_gdal, np.hypot(*(data[name] for name in (pair or "u10,v10").split(","))), rtol=1e-6)
