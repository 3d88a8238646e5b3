import pytest
from table_files import written

from chd_toolbox.core import read_series


@pytest.mark.parametrize(
    ("top", "place"),
    [
        ("Latitude: 33.9 S  Longitude: 70.7 W\ntime,a", (-33.9, -70.7)),
        ("Latitude: 53,9\nLongitude: -6,9\ntime,a", (53.9, -6.9)),
        ("lat=53°30'N lon=6°15'W\ntime,a", (53.5, -6.25)),
        ("Location: Latitude  21.5   Longitude 90.0\ntime,a", (21.5, 90)),
        ("latitude,longitude,elevation\n41.5,-7.0,500.0\n\ntime,a", (41.5, -7)),
        ("Longitude,Latitude\n4.8,52.9\ntime,a", (52.9, 4.8)),
        ("SiteID,12,Longitude,-105.5,Latitude,39.5\ntime,a", (39.5, -105.5)),
        ("# Mast at 52.9 N, 4.8 W\ntime,a", (52.9, -4.8)),
        ("# lat/lon: 52.9, -4.8\ntime,a", (52.9, -4.8)),
        ("# Latitude: 41.5 degrees North\n# Longitude: 93.5 degrees West\ntime,a", (41.5, -93.5)),
        ("# Latitude: 41.5\n# Longitude (positive West): 93.5\ntime,a", (41.5, -93.5)),
        ("# STN   LON(east)   LAT(north)  NAME\n# 260:   5.18    52.1  DE BILT\ntime,a", (52.1, 5.18)),
        ("Station,a\nLatitude,53.4\nLongitude,-6.25", (53.4, -6.25)),
    ],
)
def test_places_in_the_notes(tmp_path, top, place):
    found = read_series(written(tmp_path, top + "\n2020-01-01,1\n2020-01-02,2\n"))
    assert found.series.item() == "a"
    assert (found.lat.item(), found.lon.item()) == place


def test_a_table_in_the_notes_places_and_names_each_station(tmp_path):
    notes = "# STN   LON(east)   LAT(north)  NAME\n# 902   5.2   52.1   Beedam\n# 901   4.8   52.9   Aadorp\n"
    rows = "# STN,YYYYMMDD,HH,FH\n901,20200201,1,72\n901,20200201,2,70\n902,20200201,1,51\n902,20200201,2,65\n"
    path = written(tmp_path, notes + rows)
    assert read_series(path).lat.values.tolist() == [52.9, 52.1]
    assert read_series(path, sites={"Aadorp": (1, 1), "Beedam": (2, 2)}).lat.values.tolist() == [1, 2]


def test_coordinates_in_cells_may_have_remarks_and_sides(tmp_path):
    rows = "Longitude (x),Latitude (y),time,a\n6°15'W,53.5N,2020-01-01,1\n6°15'W,53.5N,2020-01-02,2\n"
    found = read_series(written(tmp_path, rows))
    assert (found.lat.item(), found.lon.item()) == (53.5, -6.25)


def test_the_ids_in_a_table_in_the_notes_need_not_come_first(tmp_path):
    notes = "timezone,longitude,latitude,location_id\nGMT,-7.0,41.5,0\nGMT,-6.0,41.6,1\n\n"
    rows = "location_id,time,a\n0,2020-01-01,1\n0,2020-01-02,2\n1,2020-01-01,3\n1,2020-01-02,4\n"
    assert read_series(written(tmp_path, notes + rows)).lon.values.tolist() == [-7, -6]
