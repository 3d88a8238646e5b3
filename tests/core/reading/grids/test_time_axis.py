import cftime
import numpy as np
import pytest
import xarray as xr
from sources import read_all
from weather import on_grid, saved

from chd_toolbox.core.reading.grids.time_axis import decode_times

CALENDARS = [
    "standard",
    "gregorian",
    "proleptic_gregorian",
    "julian",
    "noleap",
    "365_day",
    "all_leap",
    "366_day",
    "360_day",
]


@pytest.mark.parametrize("calendar", CALENDARS)
@pytest.mark.parametrize(
    ("units", "per_year"),
    [
        ("hours since 1900-01-01 00:00:0.0", 8766),
        ("days since 1949-12-01T00:00:00Z", 365),
        ("seconds since 2000-2-28 6:30:15 -06:00", 31_557_600),
        ("hours since 1-1-1 00:00:0.0", 8766),
    ],
)
def test_dates_match_cftime(calendar, units, per_year):
    # Dates before 1582 would be Julian ones in cftime's standard calendar, and Gregorian ones in ours.
    first_year = 1600 if "1-1-1" in units else -100
    last_year = first_year + 600
    values = np.random.default_rng(0).integers(first_year * per_year, last_year * per_year, 300).astype(float)
    expected = [date.strftime("%Y-%m-%d %H:%M:%S") for date in cftime.num2date(values, units, calendar)]
    assert decode_times(values, units, calendar).texts() == expected


@pytest.mark.parametrize(
    ("values", "units", "last"),
    [
        ([0, 13], "months since 2019-01-01", "2020-02-01 00:00:00"),
        ([1], "hours since 20200101", "2020-01-01 01:00:00"),
        ([1], "hours since 2020010106", "2020-01-01 07:00:00"),
        ([1], "hours since 202001010615", "2020-01-01 07:15:00"),
        ([1], "hours since 20200101T061500Z", "2020-01-01 07:15:00"),
        ([1], "hours since 20200101 06:15", "2020-01-01 07:15:00"),
        ([1], "hours since 2020-01-01 0615", "2020-01-01 07:15:00"),
        ([1], "hours since 2020-01-01 06", "2020-01-01 07:00:00"),
        ([1], "hours since 2020-01-01 06:15 0:00", "2020-01-01 07:15:00"),
        ([1], "Hours since 2020/01/01_06:15:00 UTC+1", "2020-01-01 06:15:00"),
        ([1], "hours since 2020-01-01 -0600", "2020-01-01 07:00:00"),
        ([1], "hours since 2020", "2020-01-01 01:00:00"),
        ([20200131.75], "day as %Y%m%d.%f", "2020-01-31 18:00:00"),
        (np.float32([43829 + 5 / 24]), "days since 1900-01-01", "2020-01-01 05:00:00"),
    ],
)
def test_unusual_units(values, units, last):
    assert decode_times(np.array(values), units, "").text(-1) == last


def test_a_model_calendar_in_a_file_and_in_memory(tmp_path, reader):
    data = on_grid(np.ones((70, 2, 2)), [0, 1], [0, 1])
    data["time"] = cftime.num2date(np.arange(70), "days since 2030-01-01", "360_day")
    for given in (data, saved(data, tmp_path / "a.nc")):
        february = read_all(given, reader=reader, months=[2], end="2030-12-31").source.times
        assert february.text(-1) == "2030-02-30 00:00:00"


@pytest.mark.parametrize("epoch", ["202001", "2020011", "01-02-2020", "1 Jan 2020", "20201301", "2020-01-01 2500"])
def test_an_epoch_that_is_not_clear_is_refused(epoch):
    with pytest.raises(ValueError, match="the units"):
        decode_times(np.zeros(1), f"hours since {epoch}", "")


@pytest.mark.parametrize("text", ["2020-06-01_{:02}:00:00", "2020-06-01T{:02}:00Z", "20200601{:02}"])
@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_CLASSIC"])
def test_times_as_characters_in_wrfs_layout(tmp_path, reader, text, form):
    dims = ("Time", "south_north", "west_east")
    hours, lat, lon = np.meshgrid(np.arange(24.0), [50.0, 51.0], [0.0, 1.0], indexing="ij")
    data = xr.Dataset({"U10": (dims, hours), "V10": (dims, 0 * hours), "XLAT": (dims, lat), "XLONG": (dims, lon)})
    data["Times"] = "Time", np.array([text.format(hour) for hour in range(24)], "S19")
    data["XTIME"] = "Time", 60 * np.arange(24.0), {"units": "minutes since simulation start"}
    path = saved(data, tmp_path / "wrfout", format=form)
    with xr.open_dataset(path, decode_cf=False) as undecoded:
        for given in (path, undecoded):
            read = read_all(given, reader=reader)
            assert read.source.times.texts() == [f"2020-06-01 {hour:02}:00:00" for hour in range(24)]
            assert (read.values == hours).all()
