import zipfile

import numpy as np
import xarray as xr
from formats import write_grib
from osgeo import gdal
from weather import known_field, saved

SPEED = known_field(lat=np.arange(50, 57.1, 0.5), lon=np.arange(-5, 6, 0.75), steps=120)

ANGLE = np.random.default_rng(0).uniform(0, 6.3, SPEED.shape)

WIND = xr.Dataset({"u100": SPEED * np.cos(ANGLE), "v100": SPEED * np.sin(ANGLE)})

FORMS = {}


def form(function):
    FORMS[function.__name__] = function
    return function


def packed(data):
    return {
        name: {
            "dtype": "i2",
            "_FillValue": -32767,
            "add_offset": float(v.mean()),
            "scale_factor": float(abs(v).max()) / 25e3,
        }
        for name, v in data.items()
    }


@form
def todays_cds(folder):
    data = WIND.rename(time="valid_time", lat="latitude", lon="longitude").sortby("latitude", ascending=False)
    return saved(data.assign_coords(number=0, expver=("valid_time", ["0001"] * 120)), folder / "a.nc"), {}


@form
def atlite(folder):
    data = SPEED.rename("wnd100m").rename(lat="y", lon="x")
    return saved(data.assign_coords(lat=data.y, lon=data.x), folder / "a.nc"), {}


@form
def bare_x_and_y_in_capitals(folder):
    return saved(WIND.rename(lat="Y", lon="X", time="TIME", u100="U100", v100="V100"), folder / "a.nc"), {}


@form
def known_only_by_attributes(folder):
    data = WIND.rename(lat="lon", lon="b", time="c").copy()
    data["lon"].attrs["units"], data["b"].attrs["standard_name"] = "degrees_north", "longitude"
    return saved(data, folder / "a.nc"), {}


@form
def two_dimensional_but_regular(folder):
    lon, lat = xr.broadcast(WIND.lon, WIND.lat)
    data = WIND.rename(lat="j", lon="i").drop_vars(["i", "j"])
    return saved(data.assign_coords(lat=(("i", "j"), lat.values), lon=(("i", "j"), lon.values)), folder / "a.nc"), {}


@form
def extra_dimensions_of_length_one(folder):
    return saved(WIND.expand_dims(height=[100.0], axis=1).expand_dims("ensemble"), folder / "a.nc"), {}


@form
def expver(folder):
    early = WIND.time < WIND.time[100]
    data = xr.concat([WIND.where(early), WIND.where(~early)], xr.DataArray([1, 5], dims="expver"))
    return saved(data.transpose("time", ...), folder / "a.nc", encoding=packed(data), format="NETCDF3_64BIT"), {}


@form
def levels_and_members(folder):
    data = xr.concat([WIND * 0 + 1, WIND], xr.DataArray([1000.0, 850.0], dims="pressure_level"))
    data = xr.concat([data, data**2], xr.DataArray(["a", "b"], dims="member"))
    return saved(data, folder / "a.nc"), {"select": "level=850, Member=a"}


@form
def files_split_by_level(folder):
    saved(WIND.assign_coords(level=850), folder / "b.nc")
    saved((WIND**2).assign_coords(level=500), folder / "a.nc")
    return folder, {"select": "level=850"}


@form
def newest_first_across_the_seam(folder):
    return saved(
        WIND.assign_coords(lon=WIND.lon % 360).sortby("lon").sortby("time", ascending=False), folder / "a.nc"
    ), {}


@form
def overlapping_files_each_with_its_own_scale(folder):
    folder = folder / "météo [v2] (copy)"
    folder.mkdir()
    for number, start in enumerate([90, 0, 60, 30, 15, 45]):
        for name in WIND:
            part = WIND[[name]].isel(time=slice(start, start + 35)).sortby("lat", ascending=number % 2 == 0)
            saved(part, folder / f"{number} {name}.nc", encoding=packed(part))
    (folder / "notes.txt").write_text("downloaded on Monday")
    return folder, {}


@form
def a_pattern_in_a_folder_with_brackets(folder):
    return overlapping_files_each_with_its_own_scale(folder)[0] / "* ?100.nc", {}


@form
def one_step_in_each_file(folder):
    for step in range(120):
        saved(SPEED[step], folder / f"{step}.nc")
    return folder, {}


@form
def a_cds_zip_called_nc(folder):
    with zipfile.ZipFile(folder / "download.nc", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(saved(WIND, folder / "a"), "data_stream-oper_stepType-instant.nc")
        archive.write(saved((SPEED**2).rename("tp"), folder / "a"), "data_stream-oper_stepType-accum.nc")
    return folder / "download.nc", {}


@form
def grib(folder):
    fields = {(2, 10): SPEED, (2, 100): WIND.u100, (3, 100): WIND.v100}
    return write_grib(folder / "a b.grib", fields), {"variable": "u100,v100"}


@form
def zarr(folder):
    gdal.MultiDimTranslate(str(folder / "a.zarr"), saved(WIND, folder / "a.nc", encoding=packed(WIND)), format="Zarr")
    return folder / "a.zarr", {"reader": "gdal"}
