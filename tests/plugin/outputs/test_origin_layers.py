import pytest
from gis import rows, run
from weather import GEOD


def test_buffers_are_geodesic_circles_at_the_three_radii(field_file):
    result = run("chd:points", INPUT=field_file, ORIGIN="9.7,55.1", METHOD="exact", BUFFERS="TEMPORARY_OUTPUT")
    (point,) = rows(result["OUTPUT"])
    assert [row["ring"] for row in rows(result["BUFFERS"])] == ["big", "chd", "small"]
    for feature, times in zip(result["BUFFERS"].getFeatures(), (2, 0, -2)):
        radius = point["chd_km"] + times * point["sigma_km"]
        assert feature.attributes() == [1, feature["ring"], radius, point[f"rho_{feature['ring']}"]]
        distances = [GEOD.inv(9.6, 55, vertex.x(), vertex.y())[2] / 1000 for vertex in feature.geometry().vertices()]
        assert distances == pytest.approx([radius] * len(distances), abs=1e-6)
