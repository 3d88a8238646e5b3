import pytest
from table_files import written

from chd_toolbox.core import read_series


@pytest.mark.parametrize(
    ("top", "place"),
    [
        ("Latitude: 33.9 S  Longitude: 70.7 W\ntime,a", (-33.9, -70.7)),
        ("Latitude: 53,9\nLongitude: -6,9\ntime,a", (53.9, -6.9)),
        ("lat=53°30'N lon=6°15'W\ntime,a", (53.5, -6.25)),
        ("Station,a\nLatitude,53.4\nLongitude,-6.25", (53.4, -6.25)),
    ],
)
def test_places_in_the_notes(tmp_path, top, place):
    found = read_series(written(tmp_path, top + "\n2020-01-01,1\n2020-01-02,2\n"))
    assert found.series.item() == "a"
    assert (found.lat.item(), found.lon.item()) == place
