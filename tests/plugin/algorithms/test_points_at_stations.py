import numpy as np
import pandas as pd
import pytest
from gis import Log, column, memory_layer, points_at, rows, run
from qgis.core import QgsProcessingException, QgsVectorLayer
from scipy.optimize import curve_fit
from weather import pair_geodesics, real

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
