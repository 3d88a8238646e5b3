import numpy as np
import pytest
from gis import Log, memory_layer, run
from qgis.core import (
    QgsPointXY,
    QgsRasterLayer,
)


def value_at(layer, lat, lon, band=1):
    return layer.dataProvider().sample(QgsPointXY(lon, lat), band)[0]


@pytest.mark.parametrize(("method", "error"), [("kriging", 3), ("idw", 12), ("nearest", 14)])
def test_a_surface_from_points_follows_a_known_slope(method, error):
    places = np.random.default_rng(0).uniform([50, 0], [60, 15], (80, 2)).tolist()
    features = [(f"POINT({x} {y})", 20 * y - 800) for y, x in places] + [("POINT(7 55)", None)]
    log = Log()
    result = run(
        "chd:interpolate", log, POINTS=memory_layer("Point?crs=EPSG:4326&field=chd_km:double", *features), METHOD=method
    )
    layer = QgsRasterLayer(result["OUTPUT"])
    misses = [value_at(layer, y, x) - (20 * y - 800) for y in range(52, 59) for x in range(2, 14)]
    assert np.sqrt(np.mean(np.square(misses))) < error and 0 < result["CV_RMSE"] < 1.5 * error
    assert layer.bandCount() == (2 if method == "kriging" else 1) and "1 points have no" in log.warnings[0]
