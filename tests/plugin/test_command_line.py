"""Whole qgis_process runs."""

import subprocess
import sys
import zipfile

import pytest
from gis import column, rows
from weather import HARMONIE, ROOT, real

from chd_toolbox.scripts.build_zip import build_zip
from chd_toolbox.scripts.headless import QgisProcess


def test_both_algorithms_on_the_real_case(qgis_process, tmp_path):
    data = {"INPUT": real(HARMONIE), "VARIABLE": "u100,v100", "CONVERT": "wind_cf"}
    exact = qgis_process.run("chd:points", **data, ORIGIN="8,56", METHOD="exact", OUTPUT=tmp_path / "a.gpkg")
    assert exact["MEAN_CHD_KM"] == pytest.approx(203.5, abs=1)
    drawn = qgis_process.run("chd:random", **data, OUTPUT=tmp_path / "b.gpkg", BUFFERS=tmp_path / "c.gpkg")
    assert column(drawn["OUTPUT"], "origin_id") == list(range(1, 101))
    assert column(drawn["BUFFERS"], "ring").count("chd") == 100


def test_an_error_is_one_sentence(qgis_process, tmp_path):
    done = qgis_process.attempt("chd:random", INPUT=tmp_path / "none.nc", OUTPUT=tmp_path / "a.gpkg")
    assert done.returncode and "none.nc does not exist" in done.stderr
    assert "Traceback" not in done.stdout + done.stderr


def test_the_zip_runs_in_a_clean_profile_without_xarray_and_netcdf4(tmp_path):
    with zipfile.ZipFile(build_zip(tmp_path)) as archive:
        archive.extractall(tmp_path / "profile/profiles/default/python/plugins")
    (tmp_path / "sitecustomize.py").write_text("import sys\nsys.modules.update(xarray=None, netCDF4=None, cftime=None)")
    stock = QgisProcess(tmp_path / "profile", plugins=None, PYTHONPATH=str(tmp_path))
    weather = stock.run("chd:demo", EXTENT="0,20,50,60", STEPS=200, OUTPUT=tmp_path / "demo.nc")["OUTPUT"]
    job = {"INPUT": weather, "VARIABLE": "windCF_on", "COUNT": 5, "OUTPUT": tmp_path / "a.gpkg"}
    assert column(stock.run("chd:random", **job)["OUTPUT"], "status") == ["ok"] * 5
    assert "READER xarray needs xarray and netCDF4" in stock.attempt("chd:random", READER="xarray", **job).stderr


def test_the_model_chains_into_a_native_algorithm(qgis_process, field_file, tmp_path):
    model = str(ROOT / "resources/models/trusted_origins.model3")
    result = qgis_process.run(model, weather=field_file, **{"trusted:Trusted origins": tmp_path / "a.gpkg"})
    kept = rows(result["trusted:Trusted origins"])
    assert 50 < len(kept) <= 100
    assert all(row["status"] == "ok" and row["ok_chd"] for row in kept)


def test_the_wheel_runs_the_main_job_without_qgis(field_file, tmp_path):
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--no-build-isolation"]
    subprocess.run([*pip, "--target", tmp_path, ROOT], check=True)
    program = (
        "import sys; sys.modules.update(qgis=None, osgeo=None); from chd_toolbox.core import chd_random;"
        f"print(chd_random({field_file!r}, 3).mean_chd_km)"
    )
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path)
    assert float(printed) == pytest.approx(200, abs=0.01)


def test_the_second_model_chains_siting_with_points(qgis_process, field_file, tmp_path):
    files = {"chd:Sites": tmp_path / "a.gpkg", "chd:Buffers": tmp_path / "b.gpkg"}
    sites = rows(
        qgis_process.run(str(ROOT / "resources/models/balanced_sites_chd.model3"), weather=field_file, **files)[
            "chd:Sites"
        ]
    )
    assert [row["rank"] for row in sites] == [1, 2, 3, 4, 5]
    assert [row["chd_km"] for row in sites] == pytest.approx([200] * 5, abs=12)
