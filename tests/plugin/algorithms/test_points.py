"""chd:points on a grid."""

import pytest
from gis import in_utm, points_at, refusal, rows, run
from weather import saved

FIELDS = [
    "origin_id", "cell_lat", "cell_lon", "method", "status", "chd_km", "sigma_km", "spread_km", "samples",
    "rho_chd", "rho_small", "rho_big", "ok_chd", "ok_small", "ok_big", "coverage",
]  # fmt: skip


@pytest.mark.parametrize("click", ["9.6,55", "9.6,55 [EPSG:4326]", f"{in_utm(55, 9.6, between=',')} [EPSG:32632]"])
def test_one_click_in_any_crs(field_file, click):
    (row,) = rows(run("chd:points", INPUT=field_file, ORIGIN=click)["OUTPUT"])
    assert list(row) == FIELDS
    assert (row["cell_lat"], row["cell_lon"]) == (55, 9.6)
    assert row["method"] == "uncertainty"
    assert row["status"] == "ok"
    assert row["chd_km"] == pytest.approx(200, abs=0.01)


def test_a_bad_value_is_refused_with_its_cause_and_nothing_is_written(field, field_file, tmp_path):
    output = tmp_path / "out.gpkg"
    web_page = tmp_path / "page.nc"
    web_page.write_bytes(b"\x00\x01<html>Not found</html>")
    sound = {"INPUT": field_file, "ORIGIN": "9,55", "OUTPUT": str(output)}
    change_by_cause = {
        "does not exist": {"INPUT": str(tmp_path / "none.nc")},
        "is not a NetCDF": {"INPUT": str(web_page)},
        "too few time steps for a correlation (3)": {"INPUT": saved(field[:3], tmp_path / "short.nc")},
        "no gridded series 'gust'": {"VARIABLE": "gust"},
        "'best' is not a choice for METHOD": {"METHOD": "best"},
        "'99' is not a choice for METHOD": {"METHOD": 99},
        "There is no origin": {"ORIGIN": None},
        "add its CRS": {"ORIGIN": "500000,6100000"},
        "clear one": {"ORIGINS": points_at((55, 9))},
        "ORIGINS has no features": {"ORIGIN": None, "ORIGINS": points_at()},
        "OUTPUT would overwrite INPUT": {"OUTPUT": field_file},
        "BUFFERS would overwrite OUTPUT": {"BUFFERS": str(output)},
        "BUFFERS cannot be written": {"BUFFERS": str(web_page / "a.gpkg")},
    }
    for cause, change in change_by_cause.items():
        assert cause in refusal("chd:points", **{**sound, **change})
        assert not output.exists()
