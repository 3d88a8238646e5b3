"""One field, saved in every form that users bring, gives one CHD."""

import zipfile

import numpy as np
import pytest
import xarray as xr
from formats import write_grib
from osgeo import gdal
from sources import QUIET, read_all
from weather import known_field, saved

from chd_toolbox.core import ChdError, Progress, chd_points
from chd_toolbox.core.series import limits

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


@pytest.mark.parametrize("name", FORMS)
def test_one_field_gives_one_chd(name, tmp_path, reader):
    path, options = FORMS[name](tmp_path)
    options = {"reader": reader, **options}
    read = read_all(path, **options)
    np.testing.assert_allclose(read.values, SPEED, atol=1e-3)
    np.testing.assert_array_equal(read.source.times.seconds.astype("M8[s]"), SPEED.time)
    found, expected = (
        chd_points(data, [(53.5, 0.25)], method="exact", **more) for data, more in ((path, options), (SPEED, {}))
    )
    assert found.chd_km.item() == pytest.approx(expected.chd_km.item(), abs=0.05)


def test_a_regional_grid_across_the_antimeridian(tmp_path, reader):
    path = saved(SPEED.assign_coords(lon=(SPEED.lon + 360) % 360 - 180).sortby("lon"), tmp_path / "a.nc")
    found = chd_points(path, [(53.5, -179.75), (53.5, 0)], method="exact", reader=reader, progress=QUIET)
    assert found.chd_km[0] == pytest.approx(chd_points(SPEED, [(53.5, 0.25)], method="exact").chd_km.item())
    assert found.status[1] == "outside"


@pytest.mark.parametrize(
    ("second", "message"),
    [
        (SPEED[60:].assign_coords(lon=SPEED.lon + 0.1), r"b\.nc .* is not on the grid of a\.nc"),
        (SPEED[60:, 1:], r"b\.nc .* is not on the grid of a\.nc"),
        (SPEED[60:].assign_attrs(units="knots"), "different units"),
        (SPEED[60:].drop_vars("time"), "Joining files needs dates"),
        (SPEED[60:].convert_calendar("noleap"), "different calendars"),
    ],
)
def test_files_that_do_not_belong_together(tmp_path, second, message):
    saved(SPEED[:60].assign_attrs(units="m/s"), tmp_path / "a.nc")
    saved(second, tmp_path / "b.nc")
    with pytest.raises(ChdError, match=message):
        read_all(tmp_path)


def test_repeats_that_differ_and_lone_components_are_pointed_out(tmp_path):
    saved(WIND.u100, tmp_path / "a.nc")
    saved(WIND.u100[:5] + 3, tmp_path / "b.nc")
    saved(WIND.v100[20:], tmp_path / "c.nc")
    said = []
    np.testing.assert_allclose(read_all(tmp_path, Progress(warn=said.append)).values, SPEED[20:])
    assert "b.nc repeats 2020-01-01 00:00:00 of u100 with other values" in said[0]
    assert "20 steps with only one" in said[1]


@pytest.mark.parametrize(
    ("select", "message"),
    [
        ("", r'varies along member \(a, b\); choose one, as with select="member=a"'),
        ("member=a", 'select="member=a, pressure_level=1000"'),
        ("member=a,level=700", "no pressure_level 700; set select= to one of 1000, 850"),
        ("depth=3", "no such dimension"),
        ("850", "Cannot read select="),
    ],
)
def test_select_says_what_it_needs(tmp_path, reader, select, message):
    with pytest.raises(ChdError, match=message):
        read_all(levels_and_members(tmp_path)[0], select=select, reader=reader)


def test_an_archive_writes_only_in_its_temporary_folder_and_removes_that(tmp_path, monkeypatch):
    scratch = tmp_path / "deep" / "scratch"
    scratch.mkdir(parents=True)
    monkeypatch.setattr("tempfile.tempdir", str(scratch))
    saved(SPEED, tmp_path / "a")
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        for name in ("../../../up.nc", f"{tmp_path}/absolute.nc", "..\\..\\..\\back.nc"):
            archive.writestr(name, (tmp_path / "a").read_bytes())
    before = set(tmp_path.rglob("*"))
    np.testing.assert_array_equal(read_all(tmp_path / "a.zip").values, SPEED)
    assert set(tmp_path.rglob("*")) == before
    monkeypatch.setitem(limits.LIMITS, "bytes when unpacked", 1000)
    with pytest.raises(ChdError, match="bytes when unpacked, and the limit is 1,000"):
        read_all(tmp_path / "a.zip")


@pytest.mark.parametrize("name", ["grib", "a_cds_zip_called_nc"])
def test_truncated_downloads(tmp_path, name):
    path, options = FORMS[name](tmp_path)
    with open(path, "r+b") as file:
        file.truncate(file.seek(0, 2) - 300)
    with pytest.raises(ChdError, match="truncated or damaged"):
        read_all(path, **options)


@pytest.mark.parametrize("address", ["http://127.0.0.1:9/a.nc", "/vsicurl/http://127.0.0.1:9/a.nc"])
def test_an_address_is_only_ever_a_path(address, reader):
    with pytest.raises(ChdError, match="does not exist"):
        read_all(address, reader=reader)


def test_a_repeated_step_fills_what_the_first_file_lacks(tmp_path):
    saved(SPEED[:60].where(SPEED.time < SPEED.time[48]), tmp_path / "a.nc")
    saved(SPEED[48:], tmp_path / "b.nc")
    np.testing.assert_array_equal(read_all(tmp_path).values, SPEED)


def test_axes_that_are_not_degrees_are_refused():
    counted = SPEED.rename(lat="y", lon="x").assign_coords(y=range(15), x=range(15))
    in_radians = SPEED.assign_coords(
        lat=("lat", np.radians(SPEED.lat.values), {"standard_name": "latitude", "units": "radians"})
    )
    for data in (counted, in_radians):
        with pytest.raises(ChdError, match="radians or cell numbers"):
            read_all(data)


def test_undeclared_marks_and_a_low_height_coordinate_are_pointed_out():
    said = []
    read_all(SPEED.where(SPEED.lat < 56, -9999), Progress(warn=said.append))
    read_all(
        SPEED.assign_coords(height=10.0).assign_attrs(units="m/s", coordinates="height"),
        Progress(warn=said.append),
        convert="wind_cf",
    )
    assert "holds -9999" in said[0] and "wind at 10 m" in said[1]
