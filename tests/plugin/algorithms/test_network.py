from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from gis import Log, column, run
from qgis.core import QgsGeometry, QgsProcessingException
from siting_data import irish
from weather import curved_field, pair_geodesics, saved, smooth_field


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
