"""Checks of what we read against xarray and pandas, for the real files and for their synthetic twins alike."""

import numpy as np
import pandas as pd
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from sources import read_all

PJM_TIME_FORMAT = "%m/%d/%Y %I:%M:%S %p"


def speed(data, east, north):
    return np.hypot(data[east], data[north])


def from_minus_180(data, dim):
    return data.assign_coords({dim: (data[dim] + 180) % 360 - 180})


#: For each grid file, how to get with xarray what we should read.
GRIDS_BY_XARRAY = {
    "arome_lambert_wind.nc": lambda data: speed(data, "x_wind_10m", "y_wind_10m"),
    "cmip6_360day_temperature.nc": lambda data: from_minus_180(data.tas, "lon"),
    "cordex_rotated_pole_temperature.nc": lambda data: data.tasmax,
    "ecmwf_levels_wind.nc": lambda data: speed(data.sel(level=1000), "u", "v"),
    "era5_expver_dimension_wind.nc": lambda data: speed(data.sel(expver=1).fillna(data.sel(expver=5)), "u100", "v100"),
    "era5_packed_berlin_wind_solar.nc": lambda data: data.sp,
    "era5_valid_time_germany_wind.nc": lambda data: speed(data, "u10", "v10"),
    "era5_valid_time_morocco_temperature.nc": lambda data: data.t2m,
    "merra2_wind.nc4": lambda data: speed(data, "U50M", "V50M"),
    "sarah_irradiance_with_gaps.nc": lambda data: data.SIS,
}
#: The options that we need for it, if any.
GRID_OPTIONS = {
    "ecmwf_levels_wind.nc": {"select": "level=1000"},
    "era5_packed_berlin_wind_solar.nc": {"variable": "sp"},
}


def assert_grid_matches_xarray(path, name, reader):
    read = read_all(path, reader=reader, **GRID_OPTIONS.get(name, {}))
    expected = GRIDS_BY_XARRAY[name](xr.load_dataset(path))
    time_dim, row_dim, col_dim = expected.dims
    expected = expected.sortby([row_dim, col_dim])
    assert_allclose(read.values, expected, rtol=1e-6, atol=1e-5)
    assert read.source.times.texts() == expected[time_dim].dt.strftime("%Y-%m-%d %H:%M:%S").values.tolist()
    if row_dim in ("lat", "latitude"):
        assert_allclose(read.lat[:, 0], expected[row_dim], atol=1e-5)
        assert_allclose(read.lon[0], expected[col_dim], atol=1e-5)


def assert_readers_agree_with_xarray(path, wanted, east, north):
    """Both readers give the same bits, and those are the speed of these components."""
    by_gdal = read_all(path, variable=wanted, reader="gdal").values
    by_xarray = read_all(path, variable=wanted, reader="xarray").values
    assert_array_equal(by_gdal, by_xarray)
    data = from_minus_180(xr.load_dataset(path), "longitude").sortby(["latitude", "longitude"])
    assert_allclose(by_gdal, speed(data, east, north), rtol=1e-6)


def table_by_pandas(path, time_format=None, **options):
    table = pd.read_csv(path, index_col=0, **options)
    table.index = pd.to_datetime(table.index, format=time_format)
    return table


def pjm_fuels_by_pandas(path):
    """PJM's long table of generation, with a column for each fuel."""
    rows = pd.read_csv(path)
    rows["time"] = pd.to_datetime(rows.datetime_beginning_utc, format=PJM_TIME_FORMAT)
    return rows.pivot(index="time", columns="fuel_type", values="mw")


def assert_series_match(found, expected):
    """``found`` comes from ``read_series``, and ``expected`` is a DataFrame."""
    assert found.series.values.tolist() == list(expected.columns)
    assert_array_equal(found.time.values, expected.index.values)
    assert_allclose(found, expected)
