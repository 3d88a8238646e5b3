from pathlib import Path

import numpy as np
import pytest
from gis import Log, column, run
from qgis.core import QgsGeometry, QgsProcessingException
from siting_data import StationTable, irish, twelve_stations
from weather import curved_field, saved, smooth_field

LAND_CELLS = 24 * 30 - 6 * 9
CELL_AREA = 0.5 * 0.5


@pytest.fixture(params=["irish", "synthetic"])
def stations(request):
    return StationTable.read(irish(), steps=1095) if request.param == "irish" else twelve_stations()


@pytest.fixture(scope="module")
def grid_with_a_sea(tmp_path_factory):
    data = 1 + smooth_field(24, 30, 200)
    data[:, :6, :9] = np.nan
    return saved(data, tmp_path_factory.mktemp("sea") / "a.nc")


def shapes_of(layer):
    return [feature.geometry() for feature in layer.getFeatures()]


def each_stratum_holds_its_station(result):
    pairs = zip(shapes_of(result["STRATA"]), shapes_of(result["OUTPUT"]))
    return all(stratum.contains(station) for stratum, station in pairs)


@pytest.mark.parametrize("method", ["quadtree", "kmeans"])
def test_the_strata_at_the_knee_cover_the_land_once(grid_with_a_sea, tmp_path, method):
    outputs = {"STRATA": "TEMPORARY_OUTPUT", "REPORT": str(tmp_path / "a.html")}
    result = run("chd:network", INPUT=grid_with_a_sea, METHOD=method, RESTARTS=2, **outputs)
    assert 7 <= result["STATIONS"] <= 70
    assert sum(column(result["OUTPUT"], "cells")) == LAND_CELLS

    strata = shapes_of(result["STRATA"])
    assert sum(stratum.area() for stratum in strata) == pytest.approx(LAND_CELLS * CELL_AREA)
    assert QgsGeometry.unaryUnion(strata).area() == pytest.approx(LAND_CELLS * CELL_AREA)
    assert all(stratum.isGeosValid() for stratum in strata)
    assert each_stratum_holds_its_station(result)

    page = Path(result["REPORT"]).read_text(encoding="utf-8")
    assert page.count("<img") == 2
    assert "pooled CHD" in page


@pytest.mark.parametrize("method", ["quadtree", "kmeans"])
def test_more_stations_predict_better(grid_with_a_sea, method):
    job = {"INPUT": grid_with_a_sea, "METHOD": method, "RESTARTS": 2}
    few = run("chd:network", COUNT=10, **job)
    many = run("chd:network", COUNT=100, **job)
    assert few["RMSE_PERCENT"] > 1.5 * many["RMSE_PERCENT"]
    assert 97 < many["STATIONS"] <= 100


def test_the_held_out_error_is_equation_20(stations, tmp_path):
    log = Log()
    result = run("chd:network", log, **stations.saved_in(tmp_path), METHOD="kmeans", COUNT=3, STRATA="TEMPORARY_OUTPUT")
    chosen = column(result["OUTPUT"], "site")
    nearest_chosen = stations.apart_km[chosen].drop(chosen).idxmin(axis=1)
    held_out = stations.series[round(0.75 * len(stations.series)) :]
    measured = held_out[nearest_chosen.index].values
    estimates = held_out[nearest_chosen].values
    percent = 100 * np.sqrt(np.mean((estimates - measured) ** 2)) / measured.mean()
    assert f"nearest {percent:.1f}%" in log.text
    assert each_stratum_holds_its_station(result)


def test_more_stations_than_places_are_refused(stations, tmp_path):
    with pytest.raises(QgsProcessingException, match="only 12 places"):
        run("chd:network", **stations.saved_in(tmp_path), COUNT=13)


def test_strata_on_a_projected_grid(tmp_path):
    path = saved(curved_field("lambert"), tmp_path / "a.nc")
    assert each_stratum_holds_its_station(run("chd:network", INPUT=path, COUNT=7, STRATA="TEMPORARY_OUTPUT"))
