import pytest
from sources import QUIET
from station_tables import station_csv
from table_files import written

from chd_toolbox.core import ChdError, Progress, chd_points, correlogram

SITES = {1: (42.0, -93.6), 2: (41.5, -93.0), 3: (41.9, -91.7)}


def stations_at(folder, minutes):
    for station, minute in zip(SITES, minutes):
        written(folder, station_csv("station", station).replace(":00", f":{minute}"), f"{station}.csv")
    return folder


@pytest.mark.parametrize("function", [chd_points, correlogram])
def test_stations_that_each_report_at_their_own_minute_are_refused_with_the_remedy(tmp_path, function):
    with pytest.raises(ChdError, match=r'share no times.*aggregate="hourly_mean"'):
        function(stations_at(tmp_path, [53, 55, 15]), sites=SITES)


def test_the_hourly_mean_aligns_them(tmp_path):
    found = chd_points(stations_at(tmp_path, [53, 55, 15]), sites=SITES, aggregate="hourly_mean", progress=QUIET)
    assert found.samples.values.tolist() == [2, 2, 2]


def test_one_such_station_is_named_and_is_not_beyond(tmp_path):
    said = []
    found = chd_points(stations_at(tmp_path, [53, 53, 15]), sites=SITES, progress=Progress(warn=said.append))
    assert said[0].startswith("The series 3 share no times")
    assert found.status.values[2] == "no_data"


def test_records_of_different_periods_are_not_told_to_aggregate(tmp_path):
    written(tmp_path, station_csv("station", 1, 0, 60), "1.csv")
    written(tmp_path, station_csv("station", 2, 60, 120), "2.csv")
    with pytest.raises(ChdError, match=r"share no times.*cover the same period"):
        correlogram(tmp_path, sites=SITES)
