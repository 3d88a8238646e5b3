import numpy as np
import pandas as pd
import pytest
from gis import Log, column, memory_layer, points_at, rows, run
from qgis.core import QgsProcessingException, QgsVectorLayer
from scipy.optimize import curve_fit
from weather import HARMONIE, pair_geodesics, real

from chd_toolbox.core import read_series

IRISH, STATIONS = "tables/irish_wind_knots.csv", "tables/irish_stations.csv"


@pytest.mark.parametrize("sites_as", ["path", "table", "layer"])
def test_each_irish_station_is_fitted_to_the_others(sites_as):
    wind, sites = pd.read_csv(real(IRISH), index_col=0), pd.read_csv(real(STATIONS), index_col=0)
    sites = sites.loc[wind.columns]
    given = {
        "path": real(STATIONS),
        "table": QgsVectorLayer(real(STATIONS)),
        "layer": memory_layer(
            "Point?crs=EPSG:4326&field=code:string", *((f"POINT({s.lon} {s.lat})", c) for c, s in sites.iterrows())
        ),
    }
    found = rows(run("chd:points", INPUT=real(IRISH), SITES=given[sites_as], SITE_FIELD="code")["OUTPUT"])
    distance, rho = pair_geodesics(sites.lat.values, sites.lon.values)[1], wind.corr().values
    assert [row["site"] for row in found] == list(wind.columns)
    for station, row in enumerate(found):
        others = np.arange(12) != station
        (halving,), variance = curve_fit(
            lambda d, D: 2 ** (-d / D), distance[station, others], rho[station, others], [400]
        )
        assert (row["chd_km"], row["sigma_km"]) == pytest.approx((halving, variance[0, 0] ** 0.5), rel=1e-4)
        assert (row["method"], row["samples"], row["rho_chd"], row["ok_big"]) == ("fit", 11, None, None)
        assert row["status"] == ("ok" if halving < distance[station].max() else "beyond")


def test_europes_solar_needs_its_cycles_removed():
    data, log = {"INPUT": real("tables/europe_solar_cf_2016.csv"), "SITES": real("tables/europe_points.csv")}, Log()
    assert set(column(run("chd:points", log, **data)["OUTPUT"], "status")) == {"beyond"}
    assert "DESEASONALISE" in log.warnings[0]
    assert run("chd:points", DESEASONALISE=True, **data)["MEAN_CHD_KM"] == pytest.approx(300, abs=40)


def test_origins_snap_to_stations_and_empty_series_keep_their_rows():
    data = {"INPUT": real("tables/europe_wind_cf_2016.csv"), "SITES": real("tables/europe_points.csv")}
    assert column(run("chd:points", **data)["OUTPUT"], "status").count("no_data") == 6
    assert column(run("chd:points", ORIGINS=points_at((51, 10), (0, 0)), **data)["OUTPUT"], "site") == ["DE", None]
    with pytest.raises(QgsProcessingException, match="set SITES"):
        run("chd:points", INPUT=data["INPUT"])
    with pytest.raises(QgsProcessingException, match="needs a grid"):
        run("chd:map", **data)


def test_extracted_series_are_input_again_and_names_stay_text(field, field_file, tmp_path):
    places = [
        ("POINT(8 55)", "=1+1"),
        ("POINT(4 52)", "Ærø, north"),
        ("POINT(12 52)", "Ærø, north"),
        ("POINT(80 5)", "time"),
    ]
    origins = memory_layer("Point?crs=EPSG:4326&field=name:string", *places)
    path = run(
        "chd:extract",
        INPUT=field_file,
        ORIGINS=origins,
        NAME_FIELD="name",
        START="2020-01-02",
        OUTPUT=str(tmp_path / "a.csv"),
    )["OUTPUT"]
    table = pd.read_csv(path, index_col="time", parse_dates=True)
    assert list(table) == ["'=1+1", "Ærø, north", "Ærø, north_2", "time_2"]
    expected = field.sel(lat=55, lon=8, time=slice("2020-01-02", None))
    np.testing.assert_allclose(table["'=1+1"], expected, rtol=1e-10)
    assert (table.index == expected.time).all() and table.time_2.isna().all()
    np.testing.assert_allclose(read_series(path, variable='=1+1,"Ærø, north"'), table.iloc[:, :2])
    assert "start: 2020-01-02" in (tmp_path / "a.qmd").read_text()
    run(
        "chd:points",
        INPUT=path,
        SITES=memory_layer("Point?crs=EPSG:4326&field=name:string", *places[:2]),
        OUTPUT=str(tmp_path / "b.csv"),
    )
    assert pd.read_csv(tmp_path / "b.csv").site[0] == "'=1+1"


def test_a_360_day_series_table_is_input_again():
    path = real("grids/cmip6_360day_temperature.nc")
    table = run("chd:extract", INPUT=path, ORIGIN="0,20")["OUTPUT"]
    assert read_series(table).time.values[59] == "2015-02-30 12:00:00"


def test_inspect_describes_even_an_ambiguous_file():
    log = Log()
    result = run("chd:inspect", log, INPUT=real(HARMONIE))
    assert (result["STEPS"], result["CELLS"], result["MISSING_SHARE"]) == (800, 52 * 34, 0)
    with open(result["OUTPUT"], encoding="utf-8") as page:
        for text in (page.read(), log.text):
            for fact in ("several variables", "v10", "52 × 34 cells", "2026-04-05 21:00:00", "uneven steps", "5.4 MB"):
                assert fact in text
