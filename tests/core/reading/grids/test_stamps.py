import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_array_equal
from sources import read_all, warnings_from_reading
from weather import on_grid, saved

from chd_toolbox.core import ChdError

HOUR = np.timedelta64(3600, "s")
START = np.datetime64("2020-01-01", "ns")
IN_HOURS = {"units": "hours since 2020-01-01"}


def hours_of(seconds):
    return (seconds - START.astype("datetime64[s]").astype(int)) / 3600


def with_bounds(data):
    bounds = np.column_stack([data.time - HOUR, data.time])
    dataset = data.to_dataset().assign(time_bnds=(("time", "nv"), bounds))
    dataset.time.attrs["bounds"] = "time_bnds"
    dataset.time.encoding.update(IN_HOURS)
    return dataset


@pytest.mark.parametrize(
    ("attrs", "statistic"),
    [
        ({"cell_methods": "area: time: mean"}, "mean"),
        ({"cell_methods": "area: mean time: point", "GRIB_stepType": "accum"}, "point"),
        ({"cell_methods": "time: sum (interval: 1 hour comment: time: mean) lat: mean"}, "sum"),
        ({"cell_methods": "time: maximum within days time: mean over days"}, "mean"),
        ({"cell_methods": "area: mean", "GRIB_stepType": "accum"}, "sum"),
        ({"cell_methods": "time: variance", "GRIB_stepType": "instant"}, ""),
        ({}, ""),
    ],
)
def test_the_statistic_over_time(small, attrs, statistic):
    assert read_all(small.assign_attrs(attrs)).source.stated_periods.statistic == statistic


def test_bounds_are_joined_in_step_with_the_times(small, tmp_path, reader):
    data = with_bounds(small.assign_attrs(cell_methods="time: mean"))
    saved(data.isel(time=slice(15, None)), tmp_path / "a.nc")
    saved(data.isel(time=slice(20, None, -1)), tmp_path / "b.nc")
    for given in (tmp_path, data):
        stated = read_all(given, reader=reader).source.stated_periods
        assert_array_equal(hours_of(stated.bounds), np.arange(40)[:, None] + [-1, 0])
        assert stated.told_by == "its cell_methods and time bounds"


def test_bounds_that_a_file_lacks_are_not_stated(small, tmp_path):
    saved(with_bounds(small[:20]), tmp_path / "a.nc")
    saved(small[20:], tmp_path / "b.nc")
    assert read_all(tmp_path).source.stated_periods.bounds is None


def forecasts(starts, leads, has_valid_time=True):
    """Each value is its valid hour, plus a thousandth of its lead."""
    valid = np.add.outer(starts, leads)
    values = (valid + np.divide(leads, 1000))[..., None, None] + np.zeros((2, 3))
    coords = {
        "time": ("time", starts, {**IN_HOURS, "standard_name": "forecast_reference_time"}),
        "step": ("step", leads, {"units": "hours", "standard_name": "forecast_period"}),
        "lat": [50.0, 51.0],
        "lon": [0.0, 1.0, 2.0],
    }
    data = xr.DataArray(values, coords, tuple(coords), name="ssrd")
    if has_valid_time:
        return data.assign_coords(valid_time=(("time", "step"), valid, {**IN_HOURS, "standard_name": "time"}))
    return data


def assert_hours(read, hours):
    assert_array_equal(hours_of(read.source.times.seconds), hours)
    assert_array_equal(np.floor(read.values[:, 1, 2]), hours)


@pytest.mark.parametrize("has_valid_time", [True, False])
@pytest.mark.parametrize(
    ("part", "hours"),
    [({}, range(7, 43)), ({"time": 1}, range(19, 31)), ({"time": [1]}, range(19, 31)), ({"step": 5}, [12, 24, 36])],
)
def test_forecasts_are_read_by_valid_time(tmp_path, reader, has_valid_time, part, hours):
    data = forecasts([6, 18, 30], np.arange(1, 13), has_valid_time).isel(part)
    assert_hours(read_all(saved(data, tmp_path / "a.nc"), reader=reader), hours)
    assert_hours(read_all(xr.decode_cf(data.to_dataset(), decode_timedelta=True)), hours)


@pytest.mark.parametrize("seed", range(6))
def test_forecasts_in_any_order_of_dimensions_and_any_chunks(tmp_path, reader, seed):
    rng = np.random.default_rng(seed)
    data = forecasts(5 * np.arange(7), np.arange(5), has_valid_time=seed < 3)
    data = data.transpose(*rng.permutation(data.dims))
    data.encoding = {"zlib": bool(seed % 3), "chunksizes": [rng.integers(1, size + 1) for size in data.shape]}
    read = read_all(saved(data, tmp_path / "a.nc"), reader=reader, start="2020-01-01 07:00", end="2020-01-02 03:00")
    assert_hours(read, range(7, 28))


@pytest.mark.parametrize("name", ["forecast_time0", "forecast_hour", "lead_time", "prediction_timedelta"])
def test_a_lead_is_known_by_its_name_and_needs_units(name):
    data = forecasts([0, 3], [1, 2, 3], has_valid_time=False).rename(step=name)
    del data.time.attrs["standard_name"], data[name].attrs["standard_name"]
    assert_hours(read_all(data), range(1, 7))
    del data[name].attrs["units"]
    with pytest.raises(ChdError, match="has no units"):
        read_all(data)


def test_one_lead_can_be_selected(tmp_path, reader):
    path = saved(forecasts([6, 18, 30], np.arange(1, 13)), tmp_path / "a.nc")
    assert_hours(read_all(path, reader=reader, select="step=6"), [12, 24, 36])


def test_the_padding_of_the_first_and_last_forecasts_is_left_out(tmp_path, reader):
    for day in (0, 24):
        data = forecasts(day + np.array([-6, 6, 18]), np.arange(1, 13))
        saved(data.where((data.valid_time >= day) & (data.valid_time < day + 24)), tmp_path / f"{day}.nc")
    assert_hours(read_all(tmp_path, reader=reader), range(48))


@pytest.mark.parametrize(("step_type", "leads"), [("instant", [0, 1, 2, 0, 1, 2]), ("accum", [0, 1, 2, 3, 1, 2])])
def test_overlapping_forecasts_give_their_shortest_leads(step_type, leads):
    data = forecasts([0, 3, 6], np.arange(8)).assign_attrs(GRIB_stepType=step_type)
    read = read_all(data)
    assert_hours(read, range(14))
    assert_array_equal(np.round(read.values[:6, 0, 0] % 1 * 1000), leads)
    assert not warnings_from_reading(data)


def test_the_bounds_of_leads_count_from_each_start():
    data = forecasts([0, 2], [1, 2], has_valid_time=False).to_dataset()
    data["step_bounds"] = ("step", "nv"), [[0, 1], [0, 2]]
    data.step.attrs["bounds"] = "step_bounds"
    assert_array_equal(hours_of(read_all(data).source.stated_periods.bounds), [[0, 1], [0, 2], [2, 3], [2, 4]])


@pytest.mark.parametrize("attrs", [{"standard_name": "time"}, {}])
def test_a_lead_is_not_added_to_a_valid_time(attrs):
    data = on_grid(np.arange(3)[:, None] + np.zeros(6), [50, 51], [0, 1, 2])
    data.time.attrs.update(attrs)
    assert_hours(read_all(data.assign_coords(forecast_period=("time", [6, 7, 8], {"units": "hours"}))), range(3))
