import pytest
from gis import column, rows, run
from weather import GEOD

SIGMAS_FROM_CHD = {"big": 2, "chd": 0, "small": -2}


def test_buffers_are_geodesic_circles_at_the_three_radii(field_file):
    result = run("chd:points", INPUT=field_file, ORIGIN="9.7,55.1", METHOD="exact", BUFFERS="TEMPORARY_OUTPUT")
    cell_lat, cell_lon = 55, 9.6
    (point,) = rows(result["OUTPUT"])
    assert column(result["BUFFERS"], "ring") == ["big", "chd", "small"]

    for feature in result["BUFFERS"].getFeatures():
        ring = feature["ring"]
        radius_km = point["chd_km"] + SIGMAS_FROM_CHD[ring] * point["sigma_km"]
        assert feature.attributes() == [1, ring, radius_km, point[f"rho_{ring}"]]
        for vertex in feature.geometry().vertices():
            _, _, metres = GEOD.inv(cell_lon, cell_lat, vertex.x(), vertex.y())
            assert metres / 1000 == pytest.approx(radius_km, abs=1e-6)
