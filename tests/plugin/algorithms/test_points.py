import pytest
from gis import points_at, rows, run
from pyproj import Transformer
from qgis.core import (
    QgsProcessingException,
)
from weather import saved

FIELDS = [
    "origin_id", "cell_lat", "cell_lon", "method", "status", "chd_km", "sigma_km", "spread_km", "samples",
    "rho_chd", "rho_small", "rho_big", "ok_chd", "ok_small", "ok_big", "coverage",
]  # fmt: skip

TO_UTM = Transformer.from_crs(4326, 32632)


@pytest.mark.parametrize(
    "click", ["9.6,55", "9.6,55 [EPSG:4326]", "{},{} [EPSG:32632]".format(*TO_UTM.transform(55, 9.6))]
)
def test_one_click_in_any_crs(field_file, click):
    (row,) = rows(run("chd:points", INPUT=field_file, ORIGIN=click)["OUTPUT"])
    assert list(row) == FIELDS
    assert (row["cell_lat"], row["cell_lon"], row["method"], row["status"]) == (55, 9.6, "uncertainty", "ok")
    assert row["chd_km"] == pytest.approx(200, abs=0.01)


def test_bad_input_gets_one_sentence(field, field_file, tmp_path):
    (tmp_path / "page.nc").write_bytes(b"\x00\x01<html>Not found</html>")
    cases = [
        ({"INPUT": str(tmp_path / "none.nc")}, "does not exist"),
        ({"INPUT": str(tmp_path / "page.nc")}, "is not a NetCDF"),
        ({"INPUT": saved(field[:3], tmp_path / "short.nc")}, r"too few time steps for a correlation \(3\)"),
        ({"VARIABLE": "gust"}, "no gridded series 'gust'"),
        ({"METHOD": "best"}, "'best' is not a choice for METHOD"),
        ({"METHOD": 99}, "'99' is not a choice for METHOD"),
        ({"ORIGIN": None}, "There is no origin"),
        ({"ORIGIN": "500000,6100000"}, "add its CRS"),
        ({"ORIGINS": points_at((55, 9))}, "clear one"),
        ({"ORIGIN": None, "ORIGINS": points_at()}, "ORIGINS has no features"),
        ({"OUTPUT": field_file}, "OUTPUT would overwrite INPUT"),
        ({"BUFFERS": str(tmp_path / "out.gpkg")}, "BUFFERS would overwrite OUTPUT"),
        ({"BUFFERS": str(tmp_path / "page.nc" / "a.gpkg")}, "BUFFERS cannot be written"),
    ]
    for change, message in cases:
        with pytest.raises(QgsProcessingException, match=message) as caught:
            run(
                "chd:points",
                **{"INPUT": field_file, "ORIGIN": "9,55", "OUTPUT": str(tmp_path / "out.gpkg"), **change},
            )
        assert "Traceback" not in str(caught.value)
        assert not (tmp_path / "out.gpkg").exists()
