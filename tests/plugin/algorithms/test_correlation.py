import numpy as np
import pytest
from gis import run
from qgis.core import QgsRasterLayer
from raster_layers import value_at
from weather import known_field, saved

KM_PER_DEGREE_AT_52_NORTH = 111.26


def test_uneven_latitudes_land_in_place(tmp_path):
    data = known_field(halving_km=200, lat=np.array([50, 50.3, 51, 52.5, 53, 55]), steps=200)
    result = run("chd:correlation", INPUT=saved(data, tmp_path / "in.nc"), ORIGIN="8,51")
    layer = QgsRasterLayer(result["OUTPUT"])
    for lat in data.lat.values:
        distance_km = abs(lat - 51) * KM_PER_DEGREE_AT_52_NORTH
        assert value_at(layer, lat, 8) == pytest.approx(2 ** (-distance_km / 200), abs=1e-3)
