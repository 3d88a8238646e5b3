"""chd:points on a table of stations. Each test of a real table has a twin on a synthetic one."""

import numpy as np
import pandas as pd
import pytest
from gis import Log, column, memory_layer, points_at, refusal, rows, run
from qgis.core import QgsVectorLayer
from scipy.optimize import curve_fit
from weather import pair_geodesics, real, series_with

#: Eight stations, of which the farthest apart are about 1,000 km from each other.
SITES = pd.DataFrame(
    {"lat": [50, 51, 52.5, 53, 54.5, 55, 56, 57], "lon": [4, 10, 6, 13, 8, 11, 5, 12]},
    index=pd.Index(["BE", "DE", "NL", "MV", "SH", "DK", "NS", "SE"], name="code"),
)
HALVING_KM = 300


def station_weather(hours):
    """Hourly series with a mean of 0 and a spread of 1, whose correlation is exactly 2^(-d / HALVING_KM)."""
    _, distance_km = pair_geodesics(SITES.lat.values, SITES.lon.values)
    values = series_with(2 ** (-distance_km / HALVING_KM), hours)
    times = pd.date_range("2020-06-01", periods=hours, freq="60min", name="time")
    return pd.DataFrame(values, index=times, columns=list(SITES.index))


def as_parameters(table, folder):
    table.to_csv(folder / "series.csv")
    SITES.to_csv(folder / "sites.csv")
    return {"INPUT": str(folder / "series.csv"), "SITES": str(folder / "sites.csv")}


@pytest.fixture(params=["irish", "synthetic"])
def wind_files(request, tmp_path):
    if request.param == "irish":
        return {"INPUT": real("tables/irish_wind_knots.csv"), "SITES": real("tables/irish_stations.csv")}
    # A part of the record scatters about the curve, which gives each fit a σ.
    return as_parameters(8 + station_weather(400)[:150], tmp_path)


def sites_given_as(form, path):
    if form == "path":
        return path
    if form == "table":
        return QgsVectorLayer(path)
    sites = pd.read_csv(path, index_col=0)
    features = [(f"POINT({site.lon} {site.lat})", code) for code, site in sites.iterrows()]
    return memory_layer("Point?crs=EPSG:4326&field=code:string", *features)


def fitted_by_scipy(distance_km, rho):
    """D in rho = 2^(-d / D), and its standard error."""
    (halving_km,), covariance = curve_fit(lambda d, halving_km: 2 ** (-d / halving_km), distance_km, rho, p0=[400])
    return halving_km, np.sqrt(covariance[0, 0])


@pytest.mark.parametrize("form", ["path", "table", "layer"])
def test_each_station_is_fitted_to_the_others(wind_files, form):
    wind = pd.read_csv(wind_files["INPUT"], index_col=0)
    sites = pd.read_csv(wind_files["SITES"], index_col=0).loc[wind.columns]
    _, distance_km = pair_geodesics(sites.lat.values, sites.lon.values)
    rho = wind.corr().values

    given_sites = sites_given_as(form, wind_files["SITES"])
    output = run("chd:points", INPUT=wind_files["INPUT"], SITES=given_sites, SITE_FIELD="code")["OUTPUT"]

    assert column(output, "site") == list(wind.columns)
    for station, row in enumerate(rows(output)):
        others = np.arange(len(sites)) != station
        halving_km, sigma_km = fitted_by_scipy(distance_km[station, others], rho[station, others])
        assert row["chd_km"] == pytest.approx(halving_km, rel=1e-4)
        assert row["sigma_km"] == pytest.approx(sigma_km, rel=1e-4)
        assert row["method"] == "fit"
        assert row["samples"] == len(sites) - 1
        assert row["rho_chd"] is None
        assert row["ok_big"] is None
        assert row["status"] == ("ok" if halving_km < distance_km[station].max() else "beyond")


@pytest.fixture(params=["europe", "synthetic"])
def solar_files(request, tmp_path):
    """Sunshine whose CHD, without its cycles, is about 300 km."""
    if request.param == "europe":
        return {"INPUT": real("tables/europe_solar_cf_2016.csv"), "SITES": real("tables/europe_points.csv")}
    clearness = 0.6 + 0.1 * station_weather(24 * 60)
    hour = clearness.index.hour.values
    sun = np.maximum(np.sin(2 * np.pi * (hour - 6) / 24), 0)
    return as_parameters(clearness.mul(sun, axis=0), tmp_path)


def test_solar_needs_its_cycles_removed(solar_files):
    log = Log()
    raw = run("chd:points", log, **solar_files)
    assert set(column(raw["OUTPUT"], "status")) == {"beyond"}
    assert "DESEASONALISE" in log.warnings[0]

    without_cycles = run("chd:points", DESEASONALISE=True, **solar_files)
    assert without_cycles["MEAN_CHD_KM"] == pytest.approx(300, abs=40)


@pytest.fixture(params=["europe", "synthetic"])
def files_with_six_empty_series(request, tmp_path):
    if request.param == "europe":
        return {"INPUT": real("tables/europe_wind_cf_2016.csv"), "SITES": real("tables/europe_points.csv")}
    wind = 8 + station_weather(100)
    wind[["BE", "NL", "MV"]] = np.nan
    wind[["SH", "NS", "SE"]] = 0.0
    return as_parameters(wind, tmp_path)


def test_empty_series_keep_their_rows(files_with_six_empty_series):
    output = run("chd:points", **files_with_six_empty_series)["OUTPUT"]
    assert column(output, "status").count("no_data") == 6


def test_an_origin_snaps_to_a_station_unless_it_is_far_from_all(files_with_six_empty_series):
    origins = points_at((51, 10), (0, 0))
    output = run("chd:points", ORIGINS=origins, **files_with_six_empty_series)["OUTPUT"]
    assert column(output, "site") == ["DE", None]


def test_stations_need_sites_and_make_no_map(files_with_six_empty_series):
    assert "set SITES" in refusal("chd:points", INPUT=files_with_six_empty_series["INPUT"])
    assert "needs a grid" in refusal("chd:map", **files_with_six_empty_series)
