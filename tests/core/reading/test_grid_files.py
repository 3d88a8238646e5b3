import itertools

import netCDF4
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from sources import read_all
from weather import GFS, HARMONIE, on_grid, real, saved

from chd_toolbox.core import ChdError, Progress, chd_points
from chd_toolbox.core.preparation.wind import generic_turbine


@pytest.fixture
def small():
    return on_grid(np.random.default_rng(0).uniform(1, 20, (40, 4, 5)), [50, 51, 52, 53], [-2, -1, 0, 1, 2])


@pytest.mark.parametrize("order", itertools.permutations(["time", "lat", "lon"]))
@pytest.mark.parametrize("reversed_axes", [(), ("lat",), ("lat", "lon")])
def test_any_order_and_direction_of_axes(small, tmp_path, reader, order, reversed_axes):
    stored = small.isel({axis: slice(None, None, -1) for axis in reversed_axes}).transpose(*order)
    read = read_all(saved(stored, tmp_path / "a.nc"), reader=reader)
    assert_array_equal(read.values, small)
    assert_array_equal(read.lat[:, 0], small.lat)
    assert_array_equal(read.lon[0], small.lon)


def test_europe_across_the_seam_of_0_to_360(small, tmp_path, reader):
    stored = small.assign_coords(lon=small.lon % 360).sortby("lon")
    read = read_all(saved(stored, tmp_path / "a.nc"), reader=reader)
    assert_array_equal(read.values, small)
    assert not read.source.places.wraps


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
@pytest.mark.parametrize("kind", ["1", "2"])
def test_unsigned_values(small, tmp_path, reader, form, kind):
    counts = (small / 21 * 256 ** int(kind)).astype(f"u{kind}")
    counts[0, 0, 0] = 256 ** int(kind) - 1
    stored = counts.astype(f"i{kind}").assign_attrs(_Unsigned="true", _FillValue=np.dtype(f"i{kind}").type(-1))
    expected = counts.values.astype(float)
    expected[0, 0, 0] = np.nan
    assert_array_equal(read_all(saved(stored, tmp_path / "a.nc", format=form), reader=reader).values, expected)


def test_unwritten_steps_and_values_outside_the_valid_range_are_missing(small, tmp_path, reader):
    path = saved(small, tmp_path / "a.nc")
    with netCDF4.Dataset(path, "a") as file:
        partial = file.createVariable("partial", "f4", ("time", "lat", "lon"))
        partial[:30] = small.values[:30]
        file["speed"].valid_range = [2.0, 19.0]
    values = read_all(path, variable="partial", reader=reader).values
    assert np.isnan(values[30:]).all() and not np.isnan(values[:30]).any()
    assert_array_equal(
        read_all(path, variable="speed", reader=reader).values, small.where((small >= 2) & (small <= 19))
    )


@pytest.mark.parametrize(("name", "pair"), [(HARMONIE, "u100,v100"), (GFS, "")])
def test_both_readers_give_the_same_numbers(name, pair):
    by_gdal, by_xarray = (read_all(real(name), variable=pair, reader=r).values for r in ("gdal", "xarray"))
    assert_array_equal(by_gdal, by_xarray)
    data = xr.load_dataset(real(name))
    data = data.assign_coords(longitude=(data.longitude + 180) % 360 - 180).sortby(["latitude", "longitude"])
    assert_allclose(by_gdal, np.hypot(*(data[name] for name in (pair or "u10,v10").split(","))), rtol=1e-6)


def test_generic_turbine():
    speed = np.array([0, 3, 7, 11, 20, 22.5, 25, 40, np.nan])
    assert_allclose(generic_turbine(speed), [0, 0, 0.95 * 316 / 1304, 0.95, 0.95, 0.475, 0, 0, np.nan])


@pytest.mark.parametrize(("units", "factor"), [("m s**-1", 1), ("knots", 0.514444), ("km/h", 1 / 3.6)])
def test_wind_cf_follows_the_units(small, units, factor):
    converted = read_all(small.assign_attrs(units=units), convert="wind_cf").values
    assert_allclose(converted, generic_turbine(small.values * factor), atol=1e-5)


def test_wind_cf_refuses_what_is_no_speed(small):
    with pytest.raises(ChdError, match="needs a wind speed, but speed is in 'K'"):
        read_all(small.assign_attrs(units="K"), convert="wind_cf")


def test_the_callers_array_is_never_changed(small):
    small[0, 0, 0] = -999.0
    small.attrs["missing_value"] = -999.0
    before = small.copy(deep=True)
    chd_points(small, [(51, 0)], progress=Progress(warn=lambda _: None))
    xr.testing.assert_identical(small, before)


@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_CLASSIC", "NETCDF3_64BIT"])
@pytest.mark.parametrize("unlimited", [[], ["time"]])
@pytest.mark.parametrize("share", [0.01, 0.5, 0.998])
def test_a_truncated_file_is_refused(small, tmp_path, reader, form, unlimited, share):
    path = tmp_path / "a.nc"
    assert_array_equal(read_all(saved(small, path, format=form, unlimited_dims=unlimited), reader=reader).values, small)
    path.write_bytes(path.read_bytes()[: int(path.stat().st_size * share)])
    with pytest.raises(ChdError, match=r"a\.nc is truncated or damaged"):
        read_all(path, reader=reader)


def test_a_damaged_chunk_is_refused(field, tmp_path, reader):
    path = tmp_path / "a.nc"
    saved(field, path, encoding={"speed": {"zlib": True}})
    content = bytearray(path.read_bytes())
    content[len(content) // 2 : len(content) // 2 + 500] = bytes(500)
    path.write_bytes(content)
    with pytest.raises(ChdError, match="truncated or damaged"):
        read_all(path, reader=reader)


@pytest.mark.parametrize(
    ("wanted", "message"),
    [
        ("", r"several variables \(u100, v100, u10, v10\).*u100,v100"),
        ("gust", "no gridded series 'gust', only u100, v100, u10, v10"),
        ("u100,v100,u10", "name one variable, or two"),
        ("u100,u100", "two different"),
    ],
)
def test_unknown_and_ambiguous_variables(small, wanted, message):
    with pytest.raises(ChdError, match=message):
        read_all(xr.Dataset(dict.fromkeys(["u100", "v100", "u10", "v10"], small)), variable=wanted)


def test_doubtful_components_are_refused_or_pointed_out(small):
    data = xr.Dataset({"u100": small, "v100": small, "v10": small, "t2m": small.assign_attrs(units="K")})
    said = []
    read_all(data, Progress(warn=said.append), variable="u100")
    read_all(data, Progress(warn=said.append), variable="u100,v10")
    assert "one component" in said[0] and "do not look like a wind pair" in said[1]
    with pytest.raises(ChdError, match="not wind components"):
        read_all(data, variable="u100,t2m")
