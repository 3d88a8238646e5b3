import pytest
from numpy.testing import assert_array_equal
from table_files import CLEAN, SITES, assert_clean, written

from chd_toolbox.core import read_series


def test_one_file_for_each_station(tmp_path):
    for number, (name, (lat, lon)) in enumerate(SITES.items()):
        text = f"Latitude: {lat}\nLongitude: {lon}\n" + CLEAN[name].rename("speed").to_csv()
        written(tmp_path, text, f"{number}{name}.csv")
    found = read_series(tmp_path)
    assert_array_equal(found, CLEAN)
    assert (found.series.values.tolist(), found.lon.values.tolist()) == (["0Århus", "1B"], [10.2, -170])


@pytest.mark.parametrize("says_which", [True, False])
def test_a_folder_of_stations_without_places(tmp_path, says_which):
    for number, name in enumerate(CLEAN):
        own = CLEAN[name].rename("ws").to_frame()
        written(
            tmp_path,
            (own.assign(station=name) if says_which else own).to_csv(),
            f"{number if says_which else name}.csv",
        )
    assert_clean(read_series(tmp_path).sel(series=list(CLEAN)))
