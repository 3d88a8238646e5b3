"""Whole qgis_process runs, and the packages that users install."""

import subprocess
import sys
import zipfile

import pytest
from gis import column, rows
from weather import HARMONIE, ROOT, real

from chd_toolbox.scripts.build_zip import build_zip
from chd_toolbox.scripts.headless import QgisProcess

MODELS = ROOT / "resources" / "models"


def test_both_algorithms_on_the_real_case(qgis_process, tmp_path):
    data = {"INPUT": real(HARMONIE), "VARIABLE": "u100,v100", "CONVERT": "wind_cf"}
    exact = qgis_process.run("chd:points", **data, ORIGIN="8,56", METHOD="exact", OUTPUT=tmp_path / "a.gpkg")
    assert exact["MEAN_CHD_KM"] == pytest.approx(203.5, abs=1)

    drawn = qgis_process.run("chd:random", **data, OUTPUT=tmp_path / "b.gpkg", BUFFERS=tmp_path / "c.gpkg")
    assert column(drawn["OUTPUT"], "origin_id") == list(range(1, 101))
    assert column(drawn["BUFFERS"], "ring").count("chd") == 100


def test_a_typed_origin_and_a_short_name_give_the_known_chd(qgis_process, field_file, tmp_path):
    files = {"OUTPUT": tmp_path / "a.gpkg", "BUFFERS": tmp_path / "b.gpkg"}
    result = qgis_process.run("chd:points", INPUT=field_file, ORIGIN="9.6,55", METHOD="exact", **files)
    assert result["MEAN_CHD_KM"] == pytest.approx(200, abs=5)
    assert column(result["OUTPUT"], "method") == ["exact"]
    assert column(result["BUFFERS"], "ring") == ["big", "chd", "small"]


def test_an_error_is_one_sentence(qgis_process, tmp_path):
    done = qgis_process.attempt("chd:random", INPUT=tmp_path / "none.nc", OUTPUT=tmp_path / "a.gpkg")
    assert done.returncode != 0
    assert "none.nc does not exist" in done.stderr
    assert "Traceback" not in done.stdout + done.stderr


def test_the_zip_runs_in_a_clean_profile_without_pandas_xarray_and_netcdf4(tmp_path):
    with zipfile.ZipFile(build_zip(tmp_path)) as archive:
        archive.extractall(tmp_path / "profile/profiles/default/python/plugins")
    blocking = "import sys\nsys.modules.update(pandas=None, xarray=None, netCDF4=None, cftime=None)"
    (tmp_path / "sitecustomize.py").write_text(blocking)
    stock_qgis = QgisProcess(tmp_path / "profile", plugins=None, PYTHONPATH=str(tmp_path))

    weather = stock_qgis.run("chd:demo", EXTENT="0,20,50,60", STEPS=200, OUTPUT=tmp_path / "demo.nc")["OUTPUT"]
    job = {"INPUT": weather, "VARIABLE": "windCF_on", "COUNT": 5, "OUTPUT": tmp_path / "a.gpkg"}
    result = stock_qgis.run("chd:random", **job)
    assert column(result["OUTPUT"], "status") == ["ok"] * 5

    refused = stock_qgis.attempt("chd:random", READER="xarray", **job)
    assert "READER=xarray needs xarray and netCDF4" in refused.stderr


def test_the_wheel_runs_the_main_job_without_qgis(field_file, tmp_path):
    pip_install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--no-build-isolation"]
    subprocess.run([*pip_install, "--target", tmp_path, ROOT], check=True)
    program = (
        "import sys\n"
        "sys.modules.update(qgis=None, osgeo=None)\n"
        "from chd_toolbox.core import chd_random\n"
        f"print(chd_random({field_file!r}, 3).mean_chd_km)"
    )
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path)
    assert float(printed) == pytest.approx(200, abs=0.01)


def test_a_model_chains_into_a_native_algorithm(qgis_process, field_file, tmp_path):
    output = "trusted:Trusted origins"
    files = {output: tmp_path / "a.gpkg"}
    result = qgis_process.run(str(MODELS / "trusted_origins.model3"), weather=field_file, **files)
    kept = rows(result[output])
    assert 50 < len(kept) <= 100
    assert {row["status"] for row in kept} == {"ok"}
    assert all(row["ok_chd"] for row in kept)


def test_a_model_chains_siting_with_points(qgis_process, field_file, tmp_path):
    files = {"chd:Sites": tmp_path / "a.gpkg", "chd:Buffers": tmp_path / "b.gpkg"}
    result = qgis_process.run(str(MODELS / "balanced_sites_chd.model3"), weather=field_file, **files)
    assert column(result["chd:Sites"], "rank") == [1, 2, 3, 4, 5]
    assert column(result["chd:Sites"], "chd_km") == pytest.approx([200] * 5, abs=12)
