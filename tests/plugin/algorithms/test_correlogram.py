"""chd:correlogram, against reference values on real stations and against scipy and pandas on synthetic ones."""

import re

import numpy as np
import pandas as pd
import pytest
from gis import Log, rows, run
from numpy.testing import assert_allclose
from scipy.optimize import curve_fit
from weather import HARMONIE, pair_geodesics, real, saved, series_with, smooth_field

IRISH = {"INPUT": "tables/irish_wind_knots.csv", "SITES": "tables/irish_stations.csv"}
WIND = {"INPUT": "tables/europe_wind_cf_2016.csv", "SITES": "tables/europe_points.csv"}
SOLAR = {**WIND, "INPUT": "tables/europe_solar_cf_2016.csv"}


def real_files(names):
    return {parameter: real(name) for parameter, name in names.items()}


def halving(distance_km, chd_km):
    return 2 ** (-distance_km / chd_km)


def nugget(distance_km, range_km, sill):
    return sill * np.exp(-distance_km / range_km)


def stretched(distance_km, range_km, shape):
    return np.exp(-((distance_km / range_km) ** shape))


def read_series(files):
    return pd.read_csv(files["INPUT"], index_col=0, parse_dates=True)


def pairs_by_pandas(files, series):
    """The distance and the correlation of each pair of the columns of ``series``."""
    sites = pd.read_csv(files["SITES"], index_col=0).loc[series.columns]
    upper = np.triu_indices(len(sites), 1)
    _, distance_km = pair_geodesics(sites.lat.values, sites.lon.values)
    return distance_km[upper], series.corr().values[upper]


def halving_km_by_scipy(files, series):
    (chd_km,), _ = curve_fit(halving, *pairs_by_pandas(files, series), [300])
    return chd_km


def logged_nugget(log):
    """The sill and the range in km."""
    formula = re.search(r"nugget: ρ = ([\d.]+) exp\(-d / ([\d.]+) km", log.text)
    return float(formula[1]), float(formula[2])


@pytest.fixture(scope="module")
def stations(tmp_path_factory):
    """Twelve stations with 20 days of hours: shared weather with a nugget, a daily cycle, and gaps at one station."""
    rng = np.random.default_rng(0)
    sites = pd.DataFrame({"lat": rng.uniform(50, 57, 12), "lon": rng.uniform(0, 12, 12)}, index=list("abcdefghijkl"))
    _, distance_km = pair_geodesics(sites.lat.values, sites.lon.values)
    correlation = nugget(distance_km, range_km=450, sill=0.9) + 0.1 * np.eye(12)
    times = pd.date_range("2020-01-01", periods=480, freq="60min")
    daily_cycle = 0.5 * np.sin(2 * np.pi * times.hour.values / 24)
    series = pd.DataFrame(10 + series_with(correlation, 480) + daily_cycle[:, None], times, sites.index)
    series.iloc[48:72, 3] = np.nan

    folder = tmp_path_factory.mktemp("stations")
    series.to_csv(folder / "series.csv", index_label="time")
    sites.to_csv(folder / "sites.csv", index_label="site")
    return {"INPUT": str(folder / "series.csv"), "SITES": str(folder / "sites.csv")}


@pytest.fixture(params=["synthetic", "irish"])
def any_stations(request, stations):
    return stations if request.param == "synthetic" else real_files(IRISH)


@pytest.mark.parametrize(
    ("data", "options", "expected_km", "within_km", "is_extrapolated"),
    [
        (IRISH, {}, 480.6, 0.06, True),
        (IRISH, {"DESEASONALISE": True}, 460, 0.6, True),
        (WIND, {}, 441.2, 0.06, False),
        (WIND, {"AGGREGATE": "daily_max"}, 524.4, 0.06, False),
        (WIND, {"DESEASONALISE": True}, 349, 0.6, False),
        (SOLAR, {}, 5651, 0.6, True),
        (SOLAR, {"AGGREGATE": "daily_max"}, 1306, 0.6, False),
        (SOLAR, {"DESEASONALISE": True}, 304, 0.6, False),
    ],
)
def test_the_pooled_reference_values(data, options, expected_km, within_km, is_extrapolated):
    result = run("chd:correlogram", **real_files(data), **options)
    assert result["CHD_KM"] == pytest.approx(expected_km, abs=within_km)
    assert result["EXTRAPOLATED"] == is_extrapolated


def test_the_halving_model_matches_scipy(stations):
    result = run("chd:correlogram", **stations)
    assert result["CHD_KM"] == pytest.approx(halving_km_by_scipy(stations, read_series(stations)), rel=1e-4)
    assert not result["EXTRAPOLATED"]


def test_daily_maxima_are_pooled_as_pandas_makes_them(stations):
    maxima = read_series(stations).resample("D").max()
    result = run("chd:correlogram", AGGREGATE="daily_max", **stations)
    assert result["CHD_KM"] == pytest.approx(halving_km_by_scipy(stations, maxima), rel=1e-4)


def test_deseasonalising_recovers_the_weather_under_a_shared_cycle(stations):
    log = Log()
    run("chd:correlogram", log, DESEASONALISE=True, **stations)
    assert logged_nugget(log) == pytest.approx((0.9, 450), rel=0.04)


def test_sigma_is_a_jackknife_over_the_stations(stations):
    series = read_series(stations)
    without_each = np.array([halving_km_by_scipy(stations, series.drop(columns=name)) for name in series])
    expected_km = np.sqrt(11 / 12 * np.sum((without_each - without_each.mean()) ** 2))
    assert run("chd:correlogram", **stations)["SIGMA_KM"] == pytest.approx(expected_km, rel=1e-3)


def test_the_irish_nugget_model():
    log = Log()
    all_but_rosslare = "RPT,VAL,KIL,SHA,BIR,DUB,CLA,MUL,CLO,BEL,MAL"
    options = {"VARIABLE": all_but_rosslare, "CONVERT": "sqrt", "DESEASONALISE": True, "MODEL": "nugget"}
    result = run("chd:correlogram", log, **real_files(IRISH), **options)
    sill, range_km = logged_nugget(log)
    assert sill == pytest.approx(0.959, rel=0.005)
    assert 1 / range_km == pytest.approx(0.00118, rel=0.005)
    assert result["CHD_KM"] == pytest.approx(range_km * np.log(2 * sill), abs=1)
    assert "extrapolated" in log.warnings[0]


def test_the_nugget_model_matches_scipy_and_warns_beyond_the_farthest_pair(stations):
    roots = np.sqrt(read_series(stations)[list("abcdefgh")])
    (range_km, sill), _ = curve_fit(nugget, *pairs_by_pandas(stations, roots), [500, 0.9])
    log = Log()
    options = {"VARIABLE": "a,b,c,d,e,f,g,h", "CONVERT": "sqrt", "MODEL": "nugget", "LEVEL": 0.1}
    result = run("chd:correlogram", log, **stations, **options)
    assert logged_nugget(log) == pytest.approx((sill, range_km), rel=1e-3)
    assert result["CHD_KM"] == pytest.approx(range_km * np.log(sill / 0.1), rel=1e-4)
    assert result["EXTRAPOLATED"]
    assert "extrapolated" in log.warnings[0]


def test_the_stretched_model_and_the_bins_match_scipy_and_pandas(any_stations):
    distance_km, rho = pairs_by_pandas(any_stations, read_series(any_stations))
    (range_km, shape), _ = curve_fit(stretched, distance_km, rho, [500, 1])
    residuals = stretched(distance_km, range_km, shape) - rho
    expected_bins = pd.Series(rho).groupby(distance_km // 100 * 100).agg(["size", "mean", "std"]).reset_index()

    result = run("chd:correlogram", MODEL="stretched", LEVEL=0.7, BIN_KM=100, **any_stations)
    assert result["CHD_KM"] == pytest.approx(range_km * np.log(1 / 0.7) ** (1 / shape), rel=1e-4)
    assert result["RMSE"] == pytest.approx(np.sqrt(np.mean(residuals**2)), rel=1e-4)
    bins = pd.DataFrame(rows(result["OUTPUT"]))
    assert_allclose(bins[["from_km", "pairs", "rho", "rho_sd"]], expected_bins)
    assert_allclose(bins.stretched, stretched(bins.mean_km, range_km, shape), rtol=1e-3)


def test_a_grid_gives_its_known_chd(field_file):
    assert run("chd:correlogram", INPUT=field_file)["CHD_KM"] == pytest.approx(200, abs=0.01)


@pytest.mark.parametrize("grid", ["synthetic", "harmonie"])
def test_a_large_grid_is_pooled_through_a_seeded_sample(grid, tmp_path, monkeypatch):
    if grid == "harmonie":
        job = {"INPUT": real(HARMONIE), "VARIABLE": "u100,v100"}
    else:
        monkeypatch.setattr("chd_toolbox.core.correlation.correlogram._MOST_SITES", 150)
        job = {"INPUT": saved(smooth_field(15, 20, steps=200), tmp_path / "in.nc")}
    one, again, other = (run("chd:correlogram", SEED=seed, MAX_KM=300, **job) for seed in (1, 1, 2))
    assert one["CHD_KM"] == again["CHD_KM"]
    assert one["CHD_KM"] != other["CHD_KM"]
    assert abs(one["CHD_KM"] - other["CHD_KM"]) < 4 * one["SIGMA_KM"]
    assert 4 * one["SIGMA_KM"] < 30
