"""The FOOTPRINTS of chd:points, on a field whose correlation falls to 0.5 on a known ellipse."""

import numpy as np
import pytest
from gis import points_at, rows, run
from qgis.core import QgsPointXY
from weather import on_grid, saved, series_with

KM_PER_DEGREE = 111.0


def stretched_field():
    """Around 0 N, 0 E. The correlation halves in 300 km along the bearing 60, and in 150 km across it."""
    degrees = np.arange(-3.5, 3.6, 0.25)
    lat, lon = np.meshgrid(degrees, degrees, indexing="ij")
    north_km = KM_PER_DEGREE * lat.ravel()
    east_km = KM_PER_DEGREE * lon.ravel()
    bearing = np.radians(60)
    along_km = north_km * np.cos(bearing) + east_km * np.sin(bearing)
    across_km = east_km * np.cos(bearing) - north_km * np.sin(bearing)
    halvings = np.hypot((along_km[:, None] - along_km) / 300, (across_km[:, None] - across_km) / 150)
    return on_grid(series_with(2**-halvings, 900), degrees, degrees)


@pytest.fixture(scope="module")
def footprints(tmp_path_factory):
    """Of an origin in the middle, and of one near the northern edge."""
    path = saved(stretched_field(), tmp_path_factory.mktemp("footprints") / "stretched.nc")
    result = run("chd:points", INPUT=path, ORIGINS=points_at((0, 0), (3, 0)), FOOTPRINTS="TEMPORARY_OUTPUT")
    return result["FOOTPRINTS"]


def test_a_footprint_recovers_the_known_stretch(footprints):
    middle, _ = rows(footprints)
    assert middle["long_km"] == pytest.approx(600, rel=0.025)
    assert middle["short_km"] == pytest.approx(300, rel=0.025)
    assert middle["bearing"] == pytest.approx(60, rel=0.025)
    assert middle["cut_share"] == 0
    assert middle["cut_at"] is None


def test_its_outline_reaches_along_the_stretch_and_not_across(footprints):
    outline = next(footprints.getFeatures()).geometry()
    assert outline.isGeosValid()
    assert outline.contains(QgsPointXY(2.2, 1.25))
    assert not outline.contains(QgsPointXY(2.2, -1.25))


def test_the_bearings_that_the_edge_cuts_are_marked(footprints):
    _, near_edge = rows(footprints)
    first, last = near_edge["cut_at"].split("-")
    assert float(first) == pytest.approx(293, abs=8)
    assert float(last) == pytest.approx(75, abs=8)
    assert 0.3 < near_edge["cut_share"] < 0.45
