import numpy as np
import pytest

from chd_toolbox.core import ChdError
from chd_toolbox.core.space.stations import Stations


def test_a_place_belongs_to_the_nearest_station_within_their_usual_spacing():
    stations = Stations(["a", "unplaced", "b", "c"], np.array([50, np.nan, 52, 54]), np.array([0, np.nan, 0, 0]))
    cells, is_within = stations.locate([51.2, 55.9, 56.1, np.nan], [0, 0, 0, 0])
    assert stations.labels(cells[:3]) == ["b", "c", "c"]
    assert is_within.tolist() == [True, True, False, False]


def test_a_lone_station_stands_for_50_km():
    _, is_within = Stations(["a"], np.array([50.0]), np.array([0.0])).locate([50.44, 50.46], [0, 0])
    assert is_within.tolist() == [True, False]


def test_stations_without_places_cannot_be_located():
    with pytest.raises(ChdError, match="does not say where its series are; set sites="):
        Stations(["a"], np.array([np.nan]), np.array([np.nan])).locate([50], [0])


def test_metres_are_refused():
    with pytest.raises(ChdError, match=r"b is at latitude 6e\+06.*give places in degrees"):
        Stations(["a", "b"], np.array([50, 6e6]), np.array([0, 5e5]))
