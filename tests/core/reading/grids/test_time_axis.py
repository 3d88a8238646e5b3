import cftime
import numpy as np
import pytest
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
