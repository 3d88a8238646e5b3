import numpy as np
import pandas as pd
import pytest
from gis import Log, column, points_at, rows, run
from qgis.core import QgsProcessingException
from siting_data import europe, irish
from weather import pair_geodesics, series_with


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
