"""One field of wind, and functions that save it in each form that users bring."""

import zipfile
from dataclasses import dataclass, field

import numpy as np
import xarray as xr
from formats import GRIB_U, GRIB_V, write_grib
from osgeo import gdal
from weather import known_field, saved

STEPS = 120
SPEED = known_field(lat=np.arange(50, 57.1, 0.5), lon=np.arange(-5, 6, 0.75), steps=STEPS)
_DIRECTION = np.random.default_rng(0).uniform(0, 6.3, SPEED.shape)
WIND = xr.Dataset({"u100": SPEED * np.cos(_DIRECTION), "v100": SPEED * np.sin(_DIRECTION)})
#: By name, the functions that save the field in a given folder and return a ``Saved``.
FORMS = {}


@dataclass(frozen=True)
class Saved:
    path: object
    #: What the user must set to read it.
    options: dict = field(default_factory=dict)


def form(function):
    FORMS[function.__name__] = function
    return function


def packed(data):
    """The encoding that packs each variable into 16 bits, with its own scale and offset."""
    return {
        name: {
            "dtype": "i2",
            "_FillValue": -32767,
            "add_offset": float(values.mean()),
            "scale_factor": float(abs(values).max()) / 25e3,
        }
        for name, values in data.items()
    }


def in_one_file(data, folder, **options):
    return Saved(saved(data, folder / "a.nc"), options)


@form
def todays_cds(folder):
    data = WIND.rename(time="valid_time", lat="latitude", lon="longitude").sortby("latitude", ascending=False)
    return in_one_file(data.assign_coords(number=0, expver=("valid_time", ["0001"] * STEPS)), folder)


@form
def atlite(folder):
    data = SPEED.rename("wnd100m").rename(lat="y", lon="x")
    return in_one_file(data.assign_coords(lat=data.y, lon=data.x), folder)


@form
def bare_x_and_y_in_capitals(folder):
    return in_one_file(WIND.rename(lat="Y", lon="X", time="TIME", u100="U100", v100="V100"), folder)


@form
def known_only_by_attributes(folder):
    data = WIND.rename(lat="lon", lon="b", time="c").copy()
    data["lon"].attrs["units"] = "degrees_north"
    data["b"].attrs["standard_name"] = "longitude"
    return in_one_file(data, folder)


@form
def two_dimensional_but_regular(folder):
    lon, lat = xr.broadcast(WIND.lon, WIND.lat)
    data = WIND.rename(lat="j", lon="i").drop_vars(["i", "j"])
    return in_one_file(data.assign_coords(lat=(("i", "j"), lat.values), lon=(("i", "j"), lon.values)), folder)


@form
def extra_dimensions_of_length_one(folder):
    return in_one_file(WIND.expand_dims(height=[100.0], axis=1).expand_dims("ensemble"), folder)


@form
def expver(folder):
    is_final = WIND.time < WIND.time[100]
    data = xr.concat([WIND.where(is_final), WIND.where(~is_final)], xr.DataArray([1, 5], dims="expver"))
    return Saved(saved(data.transpose("time", ...), folder / "a.nc", encoding=packed(data), format="NETCDF3_64BIT"))


@form
def levels_and_members(folder):
    data = xr.concat([xr.ones_like(WIND), WIND], xr.DataArray([1000.0, 850.0], dims="pressure_level"))
    data = xr.concat([data, data**2], xr.DataArray(["a", "b"], dims="member"))
    return in_one_file(data, folder, select="level=850, Member=a")


@form
def files_split_by_level(folder):
    saved(WIND.assign_coords(level=850), folder / "b.nc")
    saved((WIND**2).assign_coords(level=500), folder / "a.nc")
    return Saved(folder, {"select": "level=850"})


@form
def newest_first_across_the_seam(folder):
    data = WIND.assign_coords(lon=WIND.lon % 360).sortby("lon")
    return in_one_file(data.sortby("time", ascending=False), folder)


@form
def overlapping_files_each_with_its_own_scale(folder):
    folder = folder / "météo [v2] (copy)"
    folder.mkdir()
    for number, start in enumerate([90, 0, 60, 30, 15, 45]):
        for name in WIND:
            part = WIND[[name]].isel(time=slice(start, start + 35)).sortby("lat", ascending=number % 2 == 0)
            saved(part, folder / f"{number} {name}.nc", encoding=packed(part))
    (folder / "notes.txt").write_text("downloaded on Monday")
    return Saved(folder)


@form
def a_pattern_in_a_folder_with_brackets(folder):
    return Saved(overlapping_files_each_with_its_own_scale(folder).path / "* ?100.nc")


@form
def one_step_in_each_of_many_files(folder):
    """More files than are kept open, whose names are not in order of time; a last one holds the other steps."""
    lone_steps = 12
    for step in range(lone_steps):
        saved(SPEED[step], folder / f"{step}.nc")
    saved(SPEED[lone_steps:], folder / "rest.nc")
    return Saved(folder)


@form
def a_cds_zip_called_nc(folder):
    with zipfile.ZipFile(folder / "download.nc", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(saved(WIND, folder / "a"), "data_stream-oper_stepType-instant.nc")
        archive.write(saved((SPEED**2).rename("tp"), folder / "a"), "data_stream-oper_stepType-accum.nc")
    return Saved(folder / "download.nc")


@form
def grib(folder):
    fields = {(GRIB_U, 10): SPEED, (GRIB_U, 100): WIND.u100, (GRIB_V, 100): WIND.v100}
    return Saved(write_grib(folder / "a b.grib", fields), {"variable": "u100,v100"})


@form
def zarr(folder):
    netcdf = saved(WIND, folder / "a.nc", encoding=packed(WIND))
    gdal.MultiDimTranslate(str(folder / "a.zarr"), netcdf, format="Zarr")
    return Saved(folder / "a.zarr", {"reader": "gdal"})
