"""A DataFrame means what the same table means as a CSV file."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from sources import QUIET
from weather import ROOT

from chd_toolbox.core import ChdError, Progress, chd_points, read_series

TIMES = pd.date_range("2021-03-11", periods=30, freq="420min", name="time")
WIDE = pd.DataFrame(np.random.default_rng(0).uniform(0, 30, (30, 2)), index=TIMES, columns=["Århus", "B"])
WIDE.iloc[4, 1] = np.nan
LONG = WIDE.reset_index().melt("time", var_name="station", value_name="speed")
PLACES = pd.DataFrame({"lat": [56.2, -3.5], "lon": [10.2, -170.0]}, index=WIDE.columns)

FORMS = {
    "wide": WIDE,
    "an unnamed index": WIDE.rename_axis(None),
    "a zoned index": WIDE.tz_localize("UTC").tz_convert("America/New_York"),
    "periods": WIDE.to_period("min"),
    "times in a column": WIDE.reset_index(),
    "times in the last column": WIDE.assign(when=TIMES).reset_index(drop=True),
    "times in the index and a column": WIDE.assign(time=TIMES),
    "times as text": WIDE.set_index(TIMES.strftime("%d.%m.%Y %H:%M").rename(None)),
    "times as objects": WIDE.set_index(TIMES.astype(object)),
    "dates and hours": WIDE.assign(date=TIMES.date, hour=TIMES.hour).reset_index(drop=True),
    "parts": WIDE.assign(year=TIMES.year, month=TIMES.month, day=TIMES.day, hour=TIMES.hour).reset_index(drop=True),
    "unix seconds": WIDE.assign(timestamp=TIMES.values.astype("M8[s]").astype(int)).reset_index(drop=True),
    "newest first": WIDE[::-1],
    "nullable floats": WIDE.astype("Float64"),
    "floats as objects": WIDE.astype(object),
    "floats as text with commas": WIDE.astype(str).replace(r"\.", ",", regex=True),
    "columns that are no series": WIDE.assign(is_checked=True, remark="calm", tags=[["a"]] * len(WIDE)),
    "an empty row": pd.concat([WIDE[:9], pd.DataFrame(np.nan, pd.DatetimeIndex([pd.NaT]), WIDE.columns), WIDE[9:]]),
    "a row of totals": pd.concat([WIDE, WIDE.sum().to_frame("Total").T]),
    "long": LONG,
    "long with categories": LONG.astype({"station": "category"}),
    "long with strings": LONG.astype({"station": "string"}),
    "time and station in the index": LONG.set_index(["time", "station"]),
    "station and time in the index": LONG.set_index(["station", "time"]),
    "a long Series": LONG.set_index(["time", "station"]).speed,
    "joined with keys": pd.concat({name: WIDE[name].rename("speed") for name in WIDE}),
    "two levels of columns": pd.concat({"speed": WIDE}, axis="columns"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_exactly_the_same_series_and_is_left_unchanged(form):
    frame = FORMS[form]
    before = frame.copy(deep=True)
    found = read_series(frame, progress=QUIET)
    assert found.series.values.tolist() == ["Århus", "B"]
    assert_array_equal(found.time, TIMES)
    assert_array_equal(found, WIDE)
    assert frame.equals(before)
    assert frame.index.names == before.index.names


def test_preparation_does_not_write_into_the_frame():
    frame = WIDE.copy()
    read_series(frame, valid_min=10, convert="cube")
    assert frame.equals(WIDE)


@pytest.mark.parametrize(("name", "expected"), [("B", "B"), (None, "values"), (7, "7")])
def test_a_series_is_one_column(name, expected):
    found = read_series(WIDE.B.rename(name))
    assert found.series.values.tolist() == [expected]
    assert_array_equal(found[:, 0], WIDE.B)


@pytest.mark.parametrize("dtype", ["float32", "Float32", "Int64", "UInt8", pd.SparseDtype(float)])
def test_types_of_number_keep_their_values_and_gaps(dtype):
    column = pd.Series([1, None, 0, 3], index=TIMES[:4], dtype=float).astype(dtype)
    assert_array_equal(read_series(column)[:, 0], [1, np.nan, 0, 3])


def test_stored_numbers_have_no_decimal_mark_to_doubt():
    frame = pd.DataFrame({"a": [1.234, 5.678], "b": ["1,5", "2"]}, index=TIMES[:2])
    assert read_series(frame).values.tolist() == [[1.234, 1.5], [5.678, 2]]


def test_whole_numbers_name_columns_and_stations():
    sites = {260: (52.1, 5.2), 0: (53.0, 6.0)}
    wide = WIDE.set_axis([260, 0], axis="columns")
    long = LONG.assign(station=LONG.station.map({"Århus": 260, "B": 0}).astype("Int64"))
    for frame in (wide, long):
        found = read_series(frame, sites=sites)
        assert found.series.values.tolist() == ["260", "0"]
        assert found.lat.values.tolist() == [52.1, 53.0]


def test_columns_of_coordinates_place_the_stations():
    found = read_series(LONG.join(PLACES, on="station"))
    assert_array_equal(found.lat, PLACES.lat)
    assert_array_equal(found.lon, PLACES.lon)


def test_variable_and_select_apply():
    heights = pd.concat([LONG.assign(height=10, gust=0.0), LONG.assign(height=100, gust=0.0, speed=LONG.speed * 2)])
    found = read_series(heights, variable="speed,B", select="height=100")
    assert_array_equal(found, 2 * WIDE[["B"]])


def test_the_chd_is_that_of_the_same_table_as_a_file(field, tmp_path):
    stations = field[:400, ::6, ::8].stack(station=field.dims[1:])
    frame = pd.DataFrame(stations.values.astype(float), index=stations.time.values).add_prefix("s")
    sites = dict(zip(frame.columns, stations.station.values))
    frame.to_csv(tmp_path / "a.csv")
    from_frame = chd_points(frame, sites=sites, progress=QUIET)
    from_file = chd_points(tmp_path / "a.csv", sites=sites, progress=QUIET)
    assert np.isfinite(from_frame.chd_km).any()
    assert from_frame.equals(from_file)
    assert from_frame.attrs["input"] == "the DataFrame"


def with_cell(frame, row, column, value):
    changed = frame.copy()
    changed.loc[changed.index[row], column] = value
    return changed


FAULTS = {
    r"row 2021-03-11 14:00:00 \(iloc\[2\]\): 'inf' in B is not a number": with_cell(WIDE, 2, "B", np.inf),
    "row 3: 'calm' in speed is not a number": with_cell(LONG.astype({"speed": object}), 3, "speed", "calm"),
    "row 3: the time is missing": with_cell(LONG, 3, "time", pd.NaT),
    "row 0: the time is missing": LONG.assign(time=LONG.time.where(LONG.index > 15)),
    r"row 7 \(iloc\[5\]\): station is empty": with_cell(LONG[2:], 5, "station", None),
    r"iloc\[30\]\): Århus has a second, different value": pd.concat([WIDE, WIDE[:1] + 1]),
    "several columns called a": WIDE.set_axis(["a", "a"], axis="columns"),
    "no times in the DataFrame": WIDE.reset_index(drop=True),
    "no values in the DataFrame": WIDE[:0],
    "no times or values": pd.DataFrame({"a": [np.nan]}, index=pd.DatetimeIndex([pd.NaT])),
    "no column of numbers": pd.DataFrame({"a": "calm"}, index=TIMES),
}


@pytest.mark.parametrize("message", FAULTS)
def test_a_fault_names_its_row_and_speaks_of_no_file(message):
    with pytest.raises(ChdError, match=message) as caught:
        read_series(FAULTS[message])
    assert "line" not in str(caught.value)
    assert "file" not in str(caught.value)


def test_last_rows_without_a_time_are_reported():
    said = []
    read_series(FORMS["a row of totals"], progress=Progress(info=said.append))
    assert "row Total (iloc[30]) and any after it hold no time" in said[0]


def test_a_path_is_read_without_pandas(tmp_path):
    WIDE.to_csv(tmp_path / "a.csv")
    script = f"""
import sys
sys.path.insert(0, {str(ROOT / ".build/plugins")!r})
from chd_toolbox.core import Progress
from chd_toolbox.core.preparation.opening import open_source
from chd_toolbox.core.reading.options import Reading
with open_source({str(tmp_path / "a.csv")!r}, Reading(), Progress()):
    print("pandas" in sys.modules)
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False"
