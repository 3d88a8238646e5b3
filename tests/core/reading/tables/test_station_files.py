import shutil

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from station_tables import SPEEDS, station_csv
from table_files import CLEAN, LONG, SITES, assert_clean, written

from chd_toolbox.core import ChdError, Progress, read_series


def test_files_with_different_places_are_different_stations(tmp_path):
    for number, (name, (lat, lon)) in enumerate(SITES.items()):
        text = f"Latitude: {lat}\nLongitude: {lon}\n" + CLEAN[name].rename("speed").to_csv()
        written(tmp_path, text, f"{number}{name}.csv")
    found = read_series(tmp_path)
    assert_array_equal(found, CLEAN)
    assert found.series.values.tolist() == ["0Århus", "1B"]
    assert found.lon.values.tolist() == [10.2, -170]


def test_files_that_name_their_stations_give_those_names(tmp_path):
    for number, name in enumerate(CLEAN):
        readings = CLEAN[name].to_frame("ws").assign(station=name)
        written(tmp_path, readings.to_csv(), f"{number}.csv")
    assert_clean(read_series(tmp_path).sel(series=list(CLEAN)))


def test_files_with_rival_values_are_stations_named_for_the_files(tmp_path):
    for name in CLEAN:
        written(tmp_path, CLEAN[name].to_frame("ws").to_csv(), f"{name}.csv")
    assert_clean(read_series(tmp_path).sel(series=list(CLEAN)))


def test_a_station_in_a_file_of_its_own_joins_its_rows_in_a_long_table(tmp_path):
    written(tmp_path, station_csv("station", 1, 0, 24) + station_csv("station", 2, 0, 24).partition("\n")[2], "all.csv")
    written(tmp_path, station_csv("station", 1, 24, 48), "more.csv")
    found = read_series(tmp_path)
    assert found.series.values.tolist() == ["1", "2"]
    assert_array_equal(found[:, 0], SPEEDS[1][:48])


@pytest.mark.parametrize(
    "id_name", ["STATIONS_ID", "STAID", "NUM_POSTE", "station_abbr", "Climate ID", "WMO", "stationId", "src_id", "id"]
)
def test_stations_that_follow_each_other_in_time_are_not_spliced(tmp_path, id_name):
    written(tmp_path, station_csv(id_name, 1, 0, 24), "2020.csv")
    written(tmp_path, station_csv(id_name, 2, 24, 48), "2021.csv")
    found = read_series(tmp_path, variable="F")
    assert found.series.values.tolist() == ["1", "2"]
    assert found.count("time").values.tolist() == [24, 24]


@pytest.mark.parametrize(
    "note", ["# Station: {}", "Station ID,{}", "# Hourly wind at station {}", "Stationsnummer = {}", "CODIGO (WMO): {}"]
)
def test_ids_in_the_notes_tell_stations_apart_and_join_their_files(tmp_path, note):
    for name, station, written_id, start in [("a", 1, "001", 0), ("b", 2, "2", 24), ("c", 1, "1", 48)]:
        written(tmp_path, note.format(written_id) + "\n" + station_csv("", station, start, start + 24), f"{name}.csv")
    found = read_series(tmp_path, sites={1: (50, 5), 2: (51, 6)})
    assert found.count("time").values.tolist() == [48, 24]
    assert found.lat.values.tolist() == [50, 51]


@pytest.mark.parametrize("seed", range(6))
def test_however_the_records_are_cut_into_files_each_station_comes_back_whole(tmp_path, seed):
    random = np.random.default_rng(seed)
    file_numbers = iter(random.permutation(100))
    for station in (1, 2, 3):
        cuts = [0, *np.sort(random.choice(np.arange(5, 115, 5), 2, replace=False)), 120]
        for start, stop in zip(cuts, cuts[1:]):
            text = station_csv("STATIONS_ID", station, start, stop + random.integers(20), random.integers(1, 6))
            written(tmp_path, text, f"{next(file_numbers)}.txt")
    found = read_series(tmp_path)
    assert found.series.size == 3
    for series in found.T:
        assert_array_equal(series, SPEEDS[int(series.series.item())])


def test_a_few_corrections_where_a_stations_files_overlap_are_a_warning(tmp_path):
    written(tmp_path, station_csv("stn", 1, 0, 48), "historical.csv")
    recent = station_csv("stn", 1, 24, 72).replace(f"T00:00,{SPEEDS[1][24]}", "T00:00,30", 1)
    written(tmp_path, recent, "recent.csv")
    with pytest.warns(UserWarning, match="differ in 1 value; the first file"):
        assert_array_equal(read_series(tmp_path)[:, 0], SPEEDS[1][:72])


@pytest.mark.parametrize("pattern", ["{name}_{year}.csv", "{year}-01-{name}.csv", "{name}/{year}.csv"])
@pytest.mark.parametrize("is_zipped", [False, True])
def test_one_file_for_each_station_and_year_is_told_by_its_name(tmp_path, pattern, is_zipped):
    folder = tmp_path / "data"
    for station, name in [(1, "dublin"), (2, "malin")]:
        for year, start in [(2019, 0), (2020, 60)]:
            path = folder / pattern.format(name=name, year=year)
            path.parent.mkdir(exist_ok=True, parents=True)
            path.write_text(station_csv("", station, start, start + 60))
    given = shutil.make_archive(tmp_path / "all", "zip", folder) if is_zipped else folder / "**" / "*.csv"
    found = read_series(given)
    assert found.series.values.tolist() == ["dublin", "malin"]
    assert_array_equal(found.T, SPEEDS[1:3])


def test_nameless_files_that_report_at_different_minutes_are_not_interleaved(tmp_path):
    written(tmp_path, station_csv("", 1, 0, 24).replace(":00", ":53"), "AAA.csv")
    written(tmp_path, station_csv("", 2, 0, 24).replace(":00", ":55"), "BBB.csv")
    assert read_series(tmp_path).series.values.tolist() == ["AAA", "BBB"]


def test_nameless_files_in_sequence_draw_a_warning_that_sites_settle(tmp_path):
    written(tmp_path, station_csv("", 1, 0, 24), "dublin_2019.csv")
    written(tmp_path, station_csv("", 2, 24, 48), "malin_2020.csv")
    with pytest.warns(UserWarning, match="dublin, malin name no station.*sites="):
        read_series(tmp_path)
    assert read_series(tmp_path, sites={"Dublin": (53, -6), "Malin": (55, -7)}).lat.values.tolist() == [53, 55]


@pytest.mark.parametrize("names", [("wind_jan", "wind_feb"), ("wind", "wind (1)"), ("w_hist", "w_akt"), ("p1", "p2")])
def test_files_named_as_parts_of_one_record_are_joined_without_a_warning(tmp_path, names):
    for name, start in zip(names, (0, 60)):
        written(tmp_path, station_csv("", 1, start, start + 60), f"{name}.csv")
    assert_array_equal(read_series(tmp_path, progress=Progress(warn=pytest.fail)).T, [SPEEDS[1]])


def test_downloads_that_each_count_their_places_from_zero_stay_apart(tmp_path):
    for name, lat in [("north", 60), ("south", 40)]:
        notes = f"location_id,latitude,longitude\n1,{lat},5.0\n2,{lat},6.0\n\n"
        rows = station_csv("location_id", 1, 0, 24) + station_csv("location_id", 2, 0, 24).partition("\n")[2]
        written(tmp_path, notes + rows, f"{name}.csv")
    assert sorted(read_series(tmp_path).lat.values) == [40, 40, 60, 60]


def long_by_variable(station, start, stop):
    rows = station_csv("station", station, start, stop).splitlines()[1:]
    return "".join(f"{variable},{row}\n" for row in rows for variable in ("FF", "FX"))


def test_stations_with_a_row_for_each_variable_are_not_spliced(tmp_path):
    header = "element,station,time,value\n"
    written(tmp_path, header + long_by_variable(1, 0, 24), "a.csv")
    written(tmp_path, header + long_by_variable(2, 24, 48), "b.csv")
    assert read_series(tmp_path, variable="FF").count("time").values.tolist() == [24, 24]

    both = written(tmp_path, header + long_by_variable(1, 0, 24) + long_by_variable(2, 24, 48), "both.csv")
    with pytest.raises(ChdError, match=r'FF for several stations .*select="element=FF"'):
        read_series(both)
    assert read_series(both, select="element=FF").series.values.tolist() == ["1", "2"]


def test_long_tables_with_rival_values_for_their_keys_stay_apart(tmp_path):
    written(tmp_path, LONG.to_csv(index=False), "measured.csv")
    written(tmp_path, LONG.assign(speed=LONG.speed + 1).to_csv(index=False), "modelled.csv")
    assert read_series(tmp_path, variable="B").series.values.tolist() == ["measured", "modelled"]


@pytest.mark.parametrize(
    ("paths", "names"),
    [
        (("cork/2021", "dublin/2022"), ["cork", "dublin"]),
        (("cork/wind", "dublin/wind"), ["cork", "dublin"]),
        (("2021/mast1/w_jan", "2022/mast2/w_feb"), ["mast1", "mast2"]),
        (("2021/wind", "2022/wind"), ["F"]),
        (("cork/2021/01/wind", "cork/2021/02/wind"), ["F"]),
        (("cork_historical/2021", "cork_recent/2022"), ["F"]),
    ],
)
def test_folders_are_stations_unless_they_differ_only_by_a_period(tmp_path, paths, names):
    for path, start in zip(paths, (0, 60)):
        (tmp_path / path).parent.mkdir(parents=True)
        written(tmp_path, station_csv("", 1, start, start + 60), f"{path}.csv")
    found = read_series(tmp_path / "**" / "*.csv", progress=Progress(warn=pytest.fail))
    assert found.series.values.tolist() == names
