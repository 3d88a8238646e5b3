import itertools
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from gis import Log, column, memory_layer, points_at, rows, run
from qgis.core import QgsGeometry, QgsProcessingException
from weather import curved_field, pair_geodesics, real, saved, series_with, smooth_field

from chd_toolbox.core.series.memory import Memory
from chd_toolbox.core.series.times import Times
from chd_toolbox.core.siting.portfolio import steadiness


def irish():
    return {"INPUT": real("tables/irish_wind_knots.csv"), "SITES": real("tables/irish_stations.csv")}


def europe():
    return {"INPUT": real("tables/europe_wind_cf_2016.csv"), "SITES": real("tables/europe_points.csv")}


@pytest.mark.parametrize(
    ("options", "expected"),
    [({"METHOD": "nearest"}, 4.369), ({"METHOD": "idw"}, 3.709), ({"MODEL": "halving", "MEAN": "overall"}, 3.653)],
)
def test_the_irish_leave_one_out_errors(options, expected):
    assert run("chd:estimate", **irish(), **options)["CV_RMSE"] == pytest.approx(expected, abs=6e-4)


def test_the_search_for_the_most_power_and_targets_at_and_far_from_stations(tmp_path):
    found = rows(run("chd:estimate", **irish(), CONVERT="cube")["OUTPUT"])
    best = min(found, key=lambda row: row["rank"])
    assert best["mean"] == max(row["mean"] for row in found) and best["nearest_km"] < 30
    result = run(
        "chd:estimate", **irish(), TARGETS=points_at((51.8, -8.25), (53, -7), (40, 20)), SERIES=str(tmp_path / "a.csv")
    )
    at_station, between, far = rows(result["OUTPUT"])
    series, wind = pd.read_csv(result["SERIES"]), pd.read_csv(irish()["INPUT"])
    np.testing.assert_allclose(series.point_1, wind.RPT)
    assert at_station["std_error"] == 0 and between["mean"] == pytest.approx(series.point_2.mean())
    assert 1 < between["std_error"] < between["step_error"] < 4
    assert (far["status"], far["mean"], far["rank"]) == ("outside", None, None) and series.point_3.isna().all()


@pytest.mark.parametrize("method", ["kriging", "idw"])
def test_standard_errors_are_honest_on_a_known_field_with_gaps(tmp_path, method):
    rng = np.random.default_rng(0)
    lat, lon = rng.uniform([50, 0], [56, 10], (160, 2)).T
    rho = 2 ** (-pair_geodesics(lat, lon)[1] / 200)
    truth = 10 + 2 * series_with(rho, 300) + series_with(rho, 1, seed=1)
    table = pd.DataFrame(truth[:, :60], pd.date_range("2020", periods=300, name="time"), [f"s{n}" for n in range(60)])
    table.mask(rng.random(table.shape) < 0.03).to_csv(tmp_path / "in.csv")
    pd.DataFrame({"name": table.columns, "lat": lat[:60], "lon": lon[:60]}).to_csv(tmp_path / "sites.csv")
    job = {"INPUT": str(tmp_path / "in.csv"), "SITES": str(tmp_path / "sites.csv"), "SERIES": str(tmp_path / "a.csv")}
    found = pd.DataFrame(
        rows(run("chd:estimate", TARGETS=points_at(*zip(lat[60:], lon[60:])), METHOD=method, **job)["OUTPUT"])
    )
    misses = pd.read_csv(job["SERIES"], index_col=0).values - truth[:, 60:]
    assert (misses / found.step_error.values).std() == pytest.approx(1, abs=0.1)
    assert np.sqrt(((misses.mean(axis=0) / found.std_error) ** 2).mean()) == pytest.approx(1, abs=0.25)


def test_estimates_on_a_grid_on_twin_stations_and_by_the_first_component(field_file):
    assert column(
        run("chd:estimate", INPUT=field_file, TARGETS=points_at((55.2, 9)))["OUTPUT"], "mean"
    ) == pytest.approx([8])
    assert 0.2 < column(run("chd:estimate", **europe(), TARGETS=points_at((40, 22)))["OUTPUT"], "mean")[0] < 0.35
    result = run("chd:estimate", **irish(), METHOD="pca", TARGETS=points_at((52, -9), (55, -7)))
    assert len(set(column(result["OUTPUT"], "mean"))) == 1 and 3.7 < result["CV_RMSE"] < 4.5
    with pytest.raises(QgsProcessingException, match="Only 2 sites"):
        run("chd:estimate", **irish(), VARIABLE="RPT,VAL")


@pytest.mark.parametrize("method", ["quadtree", "kmeans"])
def test_a_network_on_a_grid_with_a_sea(tmp_path, method):
    data = 1 + smooth_field(24, 30, 200)
    data[:, :6, :9] = np.nan
    job = {"INPUT": saved(data, tmp_path / "a.nc"), "METHOD": method, "STRATA": "TEMPORARY_OUTPUT", "RESTARTS": 2}
    result = run("chd:network", REPORT=str(tmp_path / "a.html"), **job)
    assert 7 <= result["STATIONS"] <= 70 and sum(column(result["OUTPUT"], "cells")) == 24 * 30 - 54
    shapes = [feature.geometry() for feature in result["STRATA"].getFeatures()]
    assert QgsGeometry.unaryUnion(shapes).area() == pytest.approx(sum(s.area() for s in shapes)) == (24 * 30 - 54) / 4
    assert all(s.isGeosValid() and s.contains(f.geometry()) for s, f in zip(shapes, result["OUTPUT"].getFeatures()))
    page = Path(result["REPORT"]).read_text(encoding="utf-8")
    assert page.count("<img") == 2 and "pooled CHD" in page
    few, many = (run("chd:network", COUNT=count, **job) for count in (10, 100))
    assert few["RMSE_PERCENT"] > 1.5 * many["RMSE_PERCENT"] and 97 < many["STATIONS"] <= 100


def test_the_held_out_error_is_equation_20():
    log = Log()
    result = run("chd:network", log, **irish(), METHOD="kmeans", COUNT=3, END="1963", STRATA="TEMPORARY_OUTPUT")
    wind = pd.read_csv(irish()["INPUT"], index_col=0)[:1095][821:]
    sites = pd.read_csv(irish()["SITES"], index_col=0).loc[wind.columns]
    apart = pd.DataFrame(pair_geodesics(sites.lat.values, sites.lon.values)[1], wind.columns, wind.columns)
    stations = column(result["OUTPUT"], "site")
    nearest = apart[stations].drop(stations).idxmin(axis=1)
    truth = wind[nearest.index].values
    assert f"nearest {100 * np.sqrt(np.mean((wind[nearest].values - truth) ** 2)) / truth.mean():.1f}%" in log.text
    assert all(
        a.geometry().contains(b.geometry())
        for a, b in zip(result["STRATA"].getFeatures(), result["OUTPUT"].getFeatures())
    )
    with pytest.raises(QgsProcessingException, match="only 12 places"):
        run("chd:network", **irish(), COUNT=13)


def test_strata_on_a_projected_grid(tmp_path):
    result = run(
        "chd:network", INPUT=saved(curved_field("lambert"), tmp_path / "a.nc"), COUNT=7, STRATA="TEMPORARY_OUTPUT"
    )
    assert all(
        a.geometry().contains(b.geometry())
        for a, b in zip(result["STRATA"].getFeatures(), result["OUTPUT"].getFeatures())
    )


def test_the_four_country_optimum(tmp_path):
    result = run("chd:portfolio", **europe(), COUNT=4, REPORT=str(tmp_path / "a.html"))
    assert {site.replace("GR", "EL") for site in column(result["OUTPUT"], "site")} == {"EL", "FI", "PL", "PT"}
    assert result["CV"] == pytest.approx(0.3818, abs=5e-5)
    assert sum(column(result["OUTPUT"], "cv_change")[1:]) == pytest.approx(
        result["CV"] - column(result["OUTPUT"], "cv")[0]
    )
    assert "random, median" in Path(result["REPORT"]).read_text(encoding="utf-8")


@pytest.mark.parametrize("seed", range(4))
def test_limits_and_existing_sites_against_trying_all(tmp_path, monkeypatch, seed):
    monkeypatch.setattr(Memory, "sums_bytes", 1000 if seed % 2 else 10**9)  # the first keeps the series on disk
    data = smooth_field(16, 20, 150, seed) + np.random.default_rng(seed).uniform(0.3, 0.6, (16, 20)).astype("f4")
    places = [(y, x) for y in (40, 42, 45, 47) for x in (0, 3, 6, 9)]
    series = np.array([data.sel(lat=y, lon=x) for y, x in places], dtype=float)
    apart = pair_geodesics(*np.transpose(places))[1] + np.eye(16) * 999
    sets = [
        [0, *more] for more in itertools.combinations(range(1, 16), 3) if series[list(more)].mean(axis=1).min() >= 0.38
    ]
    best = min((series[s].mean(axis=0).std() / series[s].mean(), s) for s in sets if apart[np.ix_(s, s)].min() >= 300)
    named = memory_layer(
        "Point?crs=EPSG:4326&field=own:integer", *((f"POINT({x} {y})", n) for n, (y, x) in enumerate(places))
    )
    job = {"CANDIDATES": named, "EXISTING": points_at(places[0]), "MIN_MEAN": 0.38, "MIN_SPACING_KM": 300}
    result = run("chd:portfolio", INPUT=saved(data, tmp_path / "a.nc"), COUNT=3, **job)
    assert (result["CV"], sorted(column(result["OUTPUT"], "own"))) == (pytest.approx(best[0], rel=1e-5), best[1][1:])
    with pytest.raises(QgsProcessingException, match="COUNT is 16, but only"):
        run("chd:portfolio", INPUT=str(tmp_path / "a.nc"), COUNT=16, **job)


def test_a_gap_ends_a_lull():
    found = steadiness(
        np.array([0, 0, 0.5, 0, 0, 0, 0, 0, np.nan, 0]), Times(1800 * np.array([0, 1, 2, 3, 4, 5, 9, 10, 11, 12])), 0.1
    )
    assert (found.low_hours, found.lull_hours) == (4, 1.5)


def test_a_station_that_falls_silent(tmp_path):
    wind, log = pd.read_csv(irish()["INPUT"], index_col=0)[:700], Log()
    wind.iloc[90:, -1] = np.nan
    wind.to_csv(tmp_path / "a.csv")
    data = {**irish(), "INPUT": str(tmp_path / "a.csv")}
    result = run(
        "chd:estimate",
        **data,
        CONVERT="cube",
        TARGETS=points_at((55.36667, -7.33333), (53, -7.5)),
        SERIES=str(tmp_path / "b.csv"),
    )
    series = pd.read_csv(result["SERIES"], index_col=0)
    assert min(column(result["OUTPUT"], "std_error")) > 100 and series.min().min() == 0
    assert column(result["OUTPUT"], "mean") == pytest.approx(series.mean().tolist())
    chosen = run("chd:portfolio", log, **data, COUNT=2, MIN_MEAN=np.float64(12))
    assert "lacking over a tenth of the steps: MAL" in log.warnings[0] and min(column(chosen["OUTPUT"], "mean")) >= 12
