from numpy.testing import assert_array_equal
from table_files import CLEAN, SITES, assert_clean, written

from chd_toolbox.core import read_series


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
