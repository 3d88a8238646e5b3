import numpy as np
import pytest
from gis import Log, memory_layer, run
from qgis.core import QgsRasterLayer
from raster_layers import value_at


def sloping_chd_km(lat):
    return 20 * lat - 800


@pytest.mark.parametrize(("method", "most_rmse_km", "bands"), [("kriging", 3, 2), ("idw", 12, 1), ("nearest", 14, 1)])
def test_a_surface_from_points_follows_a_known_slope(method, most_rmse_km, bands):
    places = np.random.default_rng(0).uniform([50, 0], [60, 15], (80, 2)).tolist()
    features = [(f"POINT({lon} {lat})", sloping_chd_km(lat)) for lat, lon in places]
    without_value = ("POINT(7 55)", None)
    points = memory_layer("Point?crs=EPSG:4326&field=chd_km:double", *features, without_value)
    log = Log()
    result = run("chd:interpolate", log, POINTS=points, METHOD=method)

    layer = QgsRasterLayer(result["OUTPUT"])
    misses_km = [value_at(layer, lat, lon) - sloping_chd_km(lat) for lat in range(52, 59) for lon in range(2, 14)]
    assert np.sqrt(np.mean(np.square(misses_km))) < most_rmse_km
    assert 0 < result["CV_RMSE"] < 1.5 * most_rmse_km
    assert layer.bandCount() == bands
    assert "Leaving out 1 point without" in log.warnings[0]
