import numpy as np
import pytest
from qgis.core import QgsPointXY
from weather import GEOD

from chd_toolbox.chd_plugin.outputs.geometries import outline_geometry
from chd_toolbox.core.space.outlines import outline

# Each circle is (lat, lon, radius_km).
ACROSS_THE_ANTIMERIDIAN = [(0, 180, 400), (-50, -179, 500)]
AROUND_A_POLE = [(89, 0, 292), (90, 0, 300), (-90, 20, 300), (-88, 170, 900)]
GRAZING_A_POLE = [(87, 179, 334), (87, 179, 336)]
OVER_HALF_THE_GLOBE = [(60, 10, 12_000), (10, -170, 15_000), (0, 0, 10_001)]
ANYWHERE = np.random.default_rng(0).uniform([-90, -180, 5], [90, 180, 6000], (25, 3)).tolist()
CIRCLES = [*ACROSS_THE_ANTIMERIDIAN, *AROUND_A_POLE, *GRAZING_A_POLE, *OVER_HALF_THE_GLOBE, *ANYWHERE]


@pytest.mark.parametrize(("lat", "lon", "radius_km"), CIRCLES)
def test_circles_are_valid_and_hold_what_they_should(lat, lon, radius_km):
    geometry = outline_geometry(outline(lat, lon, radius_km))
    assert geometry.isGeosValid()
    assert geometry.boundingBox().xMinimum() >= -180
    assert geometry.boundingBox().xMaximum() <= 180
    for bearing in range(7, 360, 20):
        for share_of_radius in (0.3, 0.99, 1.01, 1.2):
            x, y, _ = GEOD.fwd(lon, lat, bearing, share_of_radius * radius_km * 1000)
            assert geometry.contains(QgsPointXY(x, y)) == (share_of_radius < 1)
