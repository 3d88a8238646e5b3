import pytest
from numpy.testing import assert_array_equal
from table_files import CLEAN, LONG, written

from chd_toolbox.core import read_series


@pytest.mark.parametrize(("key", "options"), [("station", {}), ("wmo", {"site_field": "wmo"})])
def test_stations_that_never_report_at_the_same_time_stay_apart(tmp_path, key, options):
    lines = [f"time,{key},ws"]
    for hour in range(3):
        lines.append(f"2020-01-01 0{hour}:21,1,{10 + hour}")
        lines.append(f"2020-01-01 0{hour}:22,2,{20 + hour}")
    found = read_series(written(tmp_path, "\n".join(lines)), **options)
    assert found.series.values.tolist() == ["1", "2"]
    assert found.mean("time").values.tolist() == [11, 21]


def test_without_names_the_coordinates_tell_the_series_apart(tmp_path):
    unnamed = LONG.assign(lat=LONG.station.map({"Århus": 56, "B": 57}), lon=10).drop(columns="station")
    found = read_series(written(tmp_path, unnamed.to_csv(index=False)))
    assert found.series.values.tolist() == ["56 10", "57 10"]
    assert_array_equal(found, CLEAN)


def test_a_column_named_only_by_its_units_is_a_series_and_no_key(tmp_path):
    found = read_series(written(tmp_path, "time,(m/s),b\n2020-01-01,1,2\n2020-01-02,3,4\n"))
    assert found.series.values.tolist() == ["(m/s)", "b"]
    assert found.values.tolist() == [[1, 2], [3, 4]]


def test_two_stations_of_one_name_are_told_apart_by_their_codes(tmp_path):
    rows = "station_id,station,time,ws\n1001,Ry,2020-01-01,1\n1001,Ry,2020-01-02,2\n1002,Ry,2020-01-03,3\n"
    assert read_series(written(tmp_path, rows)).series.values.tolist() == ["1001", "1002"]
