import shutil

import pytest
from numpy.testing import assert_array_equal
from station_tables import SPEEDS, station_csv
from table_files import written

from chd_toolbox.core import ChdError, Progress, read_series

HISTORY = (
    "Stations_id;Geogr.Breite;Geogr.Laenge;von_datum;bis_datum\n1;52.0;9.0;19570701;19931108\n1;52.01;9.0;19931109;\n"
)
COMPANIONS = {
    "README.txt": "The columns are STATIONS_ID,time,F.\n",
    "README.md": "# Wind\n",
    "LICENSE.txt": "",
    "sites.csv": "id,lat,lon\n001,52.01,9\n002,53,10\n",
    "where.txt": "name,lat,lon,opened\n1,52.01,9,1990-01-01\n2,53,10,1991-01-01\n",
    "stations.txt": "STAID,STANAME,LAT,LON\n1,Adorf,+52:00:36,+009:00:00\n2,Bedorf,+53:00:00,+010:00:00\n",
    "Metadaten_Geographie_00001.txt": HISTORY,
    "Metadaten_Parameter_00001.txt": "Stations_ID;Von_Datum;Parameter;Höhe\n1;20210101;D;10\n1;20210101;F;10\n",
}


@pytest.mark.parametrize("is_zipped", [False, True])
@pytest.mark.parametrize("name", COMPANIONS)
def test_a_file_that_describes_the_data_is_passed_over_and_lends_its_places(tmp_path, name, is_zipped):
    folder = tmp_path / "data"
    folder.mkdir()
    written(folder, station_csv("STATIONS_ID", 1), "produkt.txt")
    written(folder, COMPANIONS[name].encode("cp1252"), name)
    said = []
    given = shutil.make_archive(tmp_path / "all", "zip", folder) if is_zipped else folder
    found = read_series(given, variable="F", progress=Progress(info=said.append, warn=pytest.fail))
    assert_array_equal(found.T, [SPEEDS[1]])
    assert f"passed over: {name}." in said[0]
    if "52" in COMPANIONS[name]:
        assert found.lat.item() == pytest.approx(52.01)


@pytest.mark.parametrize("name", ["malin.csv", "stations_2021.csv"])
@pytest.mark.parametrize(
    "content", ["<html>Not found</html>\n", "time,lat,lon,F\n", "time,lat,lon,F\nsoon,55,-7,1\nlater,55,-7,2\n"]
)
def test_a_faulty_file_of_data_is_still_an_error(tmp_path, name, content):
    sound = station_csv("", 1).replace(",", ",53,-6,").replace("time,53,-6", "time,lat,lon")
    written(tmp_path, sound, "stations_2020.csv")
    written(tmp_path, content, name)
    with pytest.raises(ChdError, match=f"{name} is not .* a table with dates"):
        read_series(tmp_path)


def test_files_that_each_list_the_stations_at_one_moment_are_data(tmp_path):
    for day in (1, 2):
        written(tmp_path, f"station,lat,lon,time,F\nA,5,5,2020-01-0{day},1\nB,6,6,2020-01-0{day},2\n", f"{day}.csv")
    written(tmp_path, "name,lat,lon\nA,5,5\nB,6,6\n", "sites.csv")
    assert read_series(tmp_path).values.tolist() == [[1, 2], [1, 2]]


def test_a_record_is_data_whatever_its_file_is_called(tmp_path):
    written(tmp_path, station_csv("", 1), "a.csv")
    written(tmp_path, station_csv("", 2).replace("F", "G"), "legend_farm.csv")
    assert read_series(tmp_path).series.values.tolist() == ["F", "G"]
