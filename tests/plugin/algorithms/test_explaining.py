"""Footprints, reports, the correlogram and the experiment."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from gis import Log, layer_of, points_at, rows, run
from qgis.core import QgsPointXY
from scipy.optimize import curve_fit
from weather import on_grid, pair_geodesics, real, saved, series_with

IRISH = {"INPUT": "tables/irish_wind_knots.csv", "SITES": "tables/irish_stations.csv"}
WIND = {"INPUT": "tables/europe_wind_cf_2016.csv", "SITES": "tables/europe_points.csv"}
SOLAR = {**WIND, "INPUT": "tables/europe_solar_cf_2016.csv"}


def pooled(data, log=None, **options):
    return run("chd:correlogram", log, **{name: real(path) for name, path in data.items()}, **options)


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


@pytest.mark.parametrize(
    ("data", "options", "expected", "within"),
    [
        (IRISH, {}, 480.6, 0.06),
        (IRISH, {"DESEASONALISE": True}, 460, 0.6),
        (WIND, {}, 441.2, 0.06),
        (WIND, {"AGGREGATE": "daily_max"}, 524.4, 0.06),
        (WIND, {"DESEASONALISE": True}, 349, 0.6),
        (SOLAR, {}, 5651, 0.6),
        (SOLAR, {"AGGREGATE": "daily_max"}, 1306, 0.6),
        (SOLAR, {"DESEASONALISE": True}, 304, 0.6),
    ],
)
def test_the_pooled_reference_values(data, options, expected, within):
    result = pooled(data, **options)
    assert result["CHD_KM"] == pytest.approx(expected, abs=within)
    assert result["EXTRAPOLATED"] == (data is IRISH or expected > 5000)


def test_the_irish_nugget_model():
    log, kept = Log(), "RPT,VAL,KIL,SHA,BIR,DUB,CLA,MUL,CLO,BEL,MAL"
    result = pooled(IRISH, log, VARIABLE=kept, CONVERT="sqrt", DESEASONALISE=True, MODEL="nugget")
    sill, range_km = map(float, re.search(r"nugget: ρ = ([\d.]+) exp\(-d / ([\d.]+) km", log.text).groups())
    assert (sill, 1 / range_km) == pytest.approx((0.959, 0.00118), rel=0.005)
    assert result["CHD_KM"] == pytest.approx(range_km * np.log(2 * sill), abs=1) and "extrapolated" in log.warnings[0]


def test_the_stretched_model_and_the_bins_match_scipy_and_pandas():
    wind = pd.read_csv(real(IRISH["INPUT"]), index_col=0)
    sites, upper = pd.read_csv(real(IRISH["SITES"]), index_col=0).loc[wind.columns], np.triu_indices(12, 1)
    distance, rho = pair_geodesics(sites.lat.values, sites.lon.values)[1][upper], wind.corr().values[upper]
    (length, shape), _ = curve_fit(lambda d, L, b: np.exp(-((d / L) ** b)), distance, rho, [500, 1])
    result = pooled(IRISH, MODEL="stretched", LEVEL=0.7, BIN_KM=100)
    assert result["CHD_KM"] == pytest.approx(length * np.log(1 / 0.7) ** (1 / shape), rel=1e-4)
    assert result["RMSE"] == pytest.approx(
        np.sqrt(np.mean((np.exp(-((distance / length) ** shape)) - rho) ** 2)), rel=1e-4
    )
    expected = pd.Series(rho).groupby(distance // 100 * 100).agg(["size", "mean", "std"]).reset_index()
    np.testing.assert_allclose(pd.DataFrame(rows(result["OUTPUT"]))[["from_km", "pairs", "rho", "rho_sd"]], expected)


def test_a_grid_is_pooled_through_a_seeded_sample(field_file):
    assert run("chd:correlogram", INPUT=field_file)["CHD_KM"] == pytest.approx(200, abs=0.01)
    job = {"INPUT": real("grids/harmonie_scandinavia_wind.nc"), "VARIABLE": "u100,v100", "MAX_KM": 300}
    one, again, other = (run("chd:correlogram", SEED=seed, **job) for seed in (1, 1, 2))
    assert one["CHD_KM"] == again["CHD_KM"] != other["CHD_KM"]
    assert abs(one["CHD_KM"] - other["CHD_KM"]) < 4 * one["SIGMA_KM"] < 30


def test_compare_scores_every_sampler_and_rule(tmp_path):
    result = run(
        "chd:compare",
        RUNS=60,
        ITERATIONS=100,
        TRUE_KM=300,
        OUTPUT=str(tmp_path / "a.csv"),
        REPORT=str(tmp_path / "a.html"),
    )
    table = pd.read_csv(result["OUTPUT"]).set_index(["stop", "sampler"])
    assert len(table) == 56 and layer_of(result["OUTPUT"]).isValid()
    last = table.loc["iterations"]
    assert last.sigma_km.idxmin() == "uncertainty" and last.coverage.min() > 0.85 and last.bias_km.abs().max() < 5
    assert Path(result["REPORT"]).read_text(encoding="utf-8").count("<img") == 5


@pytest.mark.parametrize("method", ["uncertainty", "exact", "ring", "fit"])
def test_the_report_is_one_page_in_which_text_stays_text(field, tmp_path, method):
    path = saved(field.rename("a<b>speed"), tmp_path / "<script>.nc")
    result = run(
        "chd:points", INPUT=path, ORIGINS=points_at((55, 10), (0, 0)), METHOD=method, REPORT=str(tmp_path / "a.html")
    )
    page = Path(result["REPORT"]).read_text(encoding="utf-8")
    assert "&lt;script&gt;.nc" in page and "<script" not in page and "<b>" not in page
    assert re.findall(r'src="(\w+)', page) == ["data"] and "outside" in page
    assert f">{rows(result['OUTPUT'])[0]['chd_km']:.4g}<" in page
