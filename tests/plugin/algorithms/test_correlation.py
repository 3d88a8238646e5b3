import numpy as np
import pytest
from gis import run
from qgis.core import (
    QgsPointXY,
    QgsRasterLayer,
)
from weather import known_field, saved


def value_at(layer, lat, lon, band=1):
    return layer.dataProvider().sample(QgsPointXY(lon, lat), band)[0]


def test_uneven_latitudes_land_in_place(tmp_path):
    data = known_field(lat=np.array([50, 50.3, 51, 52.5, 53, 55]), steps=200)
    output = run("chd:correlation", INPUT=saved(data, tmp_path / "in.nc"), ORIGIN="8,51")["OUTPUT"]
    for lat in data.lat.values:
        assert value_at(QgsRasterLayer(output), lat, 8) == pytest.approx(2 ** (-abs(lat - 51) * 111.26 / 200), abs=1e-3)
