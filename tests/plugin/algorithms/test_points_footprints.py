import numpy as np
import pytest
from gis import points_at, rows, run
from qgis.core import QgsPointXY
from weather import on_grid, saved, series_with


def test_footprints_recover_a_known_stretch_and_mark_the_edge(tmp_path):
    lat, lon = np.arange(-3.5, 3.6, 0.25), np.arange(-3.5, 3.6, 0.25)
    north, east = (111.0 * axis.ravel() for axis in np.meshgrid(lat, lon, indexing="ij"))
    turn = np.radians(60)
    along, across = north * np.cos(turn) + east * np.sin(turn), east * np.cos(turn) - north * np.sin(turn)
    rho = 2 ** -np.hypot((along[:, None] - along) / 300, (across[:, None] - across) / 150)
    path = saved(on_grid(series_with(rho, 900), lat, lon), tmp_path / "a.nc")
    output = run("chd:points", INPUT=path, ORIGINS=points_at((0, 0), (3, 0)), FOOTPRINTS="TEMPORARY_OUTPUT")[
        "FOOTPRINTS"
    ]
    whole, cut = rows(output)
    assert (whole["long_km"], whole["short_km"], whole["bearing"]) == pytest.approx((600, 300, 60), rel=0.025)
    assert (whole["cut_share"], whole["cut_at"]) == (0, None)
    first, last = map(float, cut["cut_at"].split("-"))
    assert first == pytest.approx(293, abs=8) and last == pytest.approx(75, abs=8) and 0.3 < cut["cut_share"] < 0.45
    shape = next(output.getFeatures()).geometry()
    assert shape.isGeosValid() and shape.contains(QgsPointXY(2.2, 1.25)) and not shape.contains(QgsPointXY(2.2, -1.25))
