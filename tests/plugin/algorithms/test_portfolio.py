import itertools
from pathlib import Path

import numpy as np
import pytest
from gis import column, memory_layer, points_at, run
from qgis.core import QgsProcessingException
from siting_data import europe
from weather import pair_geodesics, saved, smooth_field

from chd_toolbox.core.series.memory import Memory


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
