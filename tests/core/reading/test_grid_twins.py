"""Small synthetic files, built as each real NetCDF file is, and put to the same checks.

The twins of the GRIB file and of the moving nest are in test_grib_store.py and test_coordinates.py.
"""

import numpy as np
import pytest
import xarray as xr
from file_oracles import GRIDS_BY_XARRAY, assert_grid_matches_xarray, assert_readers_agree_with_xarray
from grid_forms import packed
from weather import curved_field, saved

STEPS = 6
LAT = np.array([52.0, 52.25, 52.5, 52.75])
LON = np.array([13.1, 13.35, 13.6, 13.85, 14.1])
NORTH = {"units": "degrees_north"}
EAST = {"units": "degrees_east"}


def time_axis(units, first=0, step=1, dtype=float, **attrs):
    """Values and attributes. Like the other axes, it is given to ``dataset`` under the name of its dimension."""
    return (first + step * np.arange(STEPS)).astype(dtype), {"units": units, **attrs}


def dataset(units_of_variable, **axes):
    """Random variables over all the axes, in the order given."""
    rng = np.random.default_rng(0)
    data = xr.Dataset(coords={dim: (dim, values, attrs) for dim, (values, attrs) in axes.items()})
    shape = [data.sizes[dim] for dim in axes]
    for name, units in units_of_variable.items():
        data[name] = (list(axes), rng.uniform(1, 20, shape).astype("f4"), {"units": units})
    return data


def with_gaps(data):
    """Blank each variable's second row at the third step."""
    for values in data.data_vars.values():
        values[2, 1] = np.nan
    return data


def save_with_fill(data, path, fill, dtype="f4"):
    encoding = {name: {"dtype": dtype, "_FillValue": fill, "missing_value": fill} for name in data.data_vars}
    return saved(with_gaps(data), path, encoding=encoding)


def old_cds(units_of_variable, **further_axes):
    """ERA5 as the Climate Data Store used to deliver it: north first, in float32 degrees and hours since 1900."""
    return dataset(
        units_of_variable,
        time=time_axis("hours since 1900-01-01 00:00:00.0", first=1_051_896, dtype="i4", calendar="gregorian"),
        **further_axes,
        latitude=(LAT[::-1].astype("f4"), NORTH),
        longitude=(LON.astype("f4"), EAST),
    )


def save_packed(data, path):
    return saved(data, path, encoding=packed(data), format="NETCDF3_64BIT")


def new_cds(units_of_variable):
    """ERA5 as it is delivered today: valid_time, with a scalar member and an expver for each step."""
    time = time_axis("seconds since 1970-01-01", 1_704_067_200, 3600, "i8", calendar="proleptic_gregorian")
    data = dataset(units_of_variable, valid_time=time, latitude=(LAT[::-1], NORTH), longitude=(LON, EAST))
    return data.assign_coords(number=0, expver=("valid_time", ["0001"] * STEPS))


def arome(path):
    data = curved_field("lambert").isel(time=slice(STEPS)).rename(lat="latitude", lon="longitude")
    data = data.rename(speed="x_wind_10m")
    data["y_wind_10m"] = data.x_wind_10m.copy(data=data.x_wind_10m.values[::-1])
    return saved(data, path)


def cmip6(path):
    """Monthly, in a calendar of 360 days, round the globe from 0 east, with bounds and a scalar height."""
    time = time_axis("days since 1850-01-01", first=59_415, step=30, calendar="360_day", bounds="time_bnds")
    data = dataset({"tas": "K"}, time=time, lat=(LAT, NORTH), lon=(np.arange(22.5, 360, 45), EAST))
    bounds = data.time.values[:, None] + [-15, 15]
    return save_with_fill(data.assign_coords(height=1.5, time_bnds=(("time", "bnds"), bounds)), path, 1e20)


def cordex(path):
    """A rotated pole, with no latitudes and longitudes."""
    data = curved_field("rotated").isel(time=slice(STEPS)).drop_vars(["lat", "lon"])
    data = data.rename(speed="tasmax", y="rlat", x="rlon")
    noons, attrs = time_axis("days since 1949-12-01T00:00:00Z", first=20_485.5, calendar="proleptic_gregorian")
    data = data.assign_coords(
        time=("time", noons, attrs),
        rlat=data.rlat.assign_attrs(standard_name="grid_latitude", units="degrees"),
        rlon=data.rlon.assign_attrs(standard_name="grid_longitude", units="degrees"),
    )
    return saved(data, path)


def ecmwf_levels(path):
    """Its temperature is called t, which is also a name for time."""
    levels = (np.int32([850, 1000]), {"units": "millibars"})
    return save_packed(old_cds({"t": "K", "u": "m s**-1", "v": "m s**-1"}, level=levels), path)


def era5_expver(path):
    data = old_cds({"u100": "m s**-1", "v100": "m s**-1"}, expver=(np.int32([1, 5]), {}))
    is_early_release = data.time > data.time[3]
    return save_packed(data.where(is_early_release == (data.expver == 5)), path)


def era5_packed(path):
    """The pressure has an offset so large that float32 would lose its variation."""
    data = old_cds({"u100": "m s**-1", "v100": "m s**-1", "sp": "Pa", "ssrd": "J m**-2"})
    data["sp"] = data.sp.astype(float) + 1e5
    encoding = packed(data)
    encoding["sp"]["scale_factor"] = 1e-3
    return saved(data, path, encoding=encoding, format="NETCDF3_64BIT")


def era5_wind(path):
    return saved(new_cds({"u10": "m s**-1", "v10": "m s**-1"}), path)


def era5_temperature(path):
    return saved(new_cds({"t2m": "K"}), path)


def merra2(path):
    """Stamped at half past each hour."""
    time = time_axis("minutes since 2005-01-01 00:30:00", step=60, calendar="standard")
    data = dataset({"U50M": "m s-1", "V50M": "m s-1"}, time=time, lat=(LAT, NORTH), lon=(LON, EAST))
    return save_with_fill(data, path, 1e15)


def sarah(path):
    """Half-hourly integers, with gaps."""
    time = time_axis("hours since 1983-1-1 00:00:00", first=265_000, step=0.5, calendar="proleptic_gregorian")
    data = dataset({"SIS": "W m-2"}, time=time, lat=(LAT.astype("f4"), NORTH), lon=(LON.astype("f4"), EAST))
    return save_with_fill(data, path, -999, dtype="i2")


TWINS = {
    "arome_lambert_wind.nc": arome,
    "cmip6_360day_temperature.nc": cmip6,
    "cordex_rotated_pole_temperature.nc": cordex,
    "ecmwf_levels_wind.nc": ecmwf_levels,
    "era5_expver_dimension_wind.nc": era5_expver,
    "era5_packed_berlin_wind_solar.nc": era5_packed,
    "era5_valid_time_germany_wind.nc": era5_wind,
    "era5_valid_time_morocco_temperature.nc": era5_temperature,
    "merra2_wind.nc4": merra2,
    "sarah_irradiance_with_gaps.nc": sarah,
}


@pytest.mark.parametrize("name", GRIDS_BY_XARRAY)
def test_grids(name, tmp_path, reader):
    assert_grid_matches_xarray(TWINS[name](tmp_path / name), name, reader)


def test_both_readers_give_the_same_numbers_for_a_global_packed_file_like_gfs(tmp_path):
    data = dataset(
        {"u10": "m s-1", "v10": "m s-1"},
        time=time_axis("hours since 1970-01-01", first=438_288, step=6, dtype="i4"),
        latitude=(np.arange(90.0, -91, -45), NORTH),
        longitude=(np.arange(0.0, 360, 45), EAST),
    )
    encoding = {"dtype": "i2", "scale_factor": 0.01, "_FillValue": -32767, "zlib": True}
    path = saved(data, tmp_path / "gfs.nc", encoding={"u10": encoding, "v10": encoding})
    assert_readers_agree_with_xarray(path, wanted="", east="u10", north="v10")


def test_both_readers_give_the_same_numbers_for_one_of_two_heights_like_harmonie(tmp_path):
    data = dataset(
        dict.fromkeys(["u100", "v100", "u10", "v10"], "m s-1"),
        time=time_axis("hours since 1970-01-01", first=438_288, dtype="i4"),
        latitude=(LAT, NORTH),
        longitude=(LON, EAST),
    )
    path = saved(with_gaps(data), tmp_path / "harmonie.nc")
    assert_readers_agree_with_xarray(path, wanted="u100,v100", east="u100", north="v100")
