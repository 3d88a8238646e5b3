import pandas as pd
from gis import run
from numpy.testing import assert_allclose
from station_tables import SPEEDS, station_csv
from table_files import written


def test_a_folder_of_stations_is_matched_to_the_sites_in_it_and_written_in_whole_units(tmp_path):
    folder = tmp_path / "data"
    folder.mkdir()
    for station in (1, 2):
        written(folder, "# F : wind (in 0.1 m/s)\n" + station_csv("STATIONS_ID", station), f"produkt_{station}.txt")
    sites = written(folder, "Stations_id,geoBreite,geoLaenge\n00001,52.0,9.0\n00002,52.5,10.0\n", "sites.csv")
    result = run("chd:extract", INPUT=str(folder), SITES=str(sites), OUTPUT=str(tmp_path / "out.csv"))
    table = pd.read_csv(result["OUTPUT"], index_col="time")
    assert list(table) == ["1", "2"]
    assert_allclose(table.T, SPEEDS[1:3] / 10, rtol=1e-6)
