import re
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from gis import Log, column, memory_layer, points_at, run
from qgis.core import QgsProcessingException
from siting_data import StationTable, europe, irish, twelve_stations
from weather import pair_geodesics, saved, smooth_field

from chd_toolbox.core.series.memory import Memory


@pytest.fixture(params=["irish", "synthetic"])
def stations(request):
    return StationTable.read(irish(), steps=700) if request.param == "irish" else twelve_stations()


def cv_of(values):
    """Of equal shares of [step, site]."""
    output = np.mean(values, axis=1)
    return output.std() / output.mean()


def steadiest_of_all(series, count):
    """The names of the best columns, from trying every combination."""
    values = series.values
    best = min(combinations(range(values.shape[1]), count), key=lambda sites: cv_of(values[:, sites]))
    return list(series.columns[list(best)])


def numbers_in_row(page, label):
    (row,) = re.findall(f"<tr><td[^>]*>{label}</td>(.*?)</tr>", page)
    return [float(text.replace(",", "")) for text in re.findall(r">([^<]+)</td>", row)]


def test_the_four_country_optimum(tmp_path):
    result = run("chd:portfolio", **europe(), COUNT=4, REPORT=str(tmp_path / "a.html"))
    # The table has Greece twice.
    assert {site.replace("GR", "EL") for site in column(result["OUTPUT"], "site")} == {"EL", "FI", "PL", "PT"}
    assert result["CV"] == pytest.approx(0.3818, abs=5e-5)
    first_cv = column(result["OUTPUT"], "cv")[0]
    assert sum(column(result["OUTPUT"], "cv_change")[1:]) == pytest.approx(result["CV"] - first_cv)
    assert "random, median" in Path(result["REPORT"]).read_text(encoding="utf-8")


def test_the_best_four_of_twelve_against_trying_all(tmp_path):
    table = twelve_stations()
    result = run("chd:portfolio", **table.saved_in(tmp_path), COUNT=4)
    chosen = column(result["OUTPUT"], "site")
    assert set(chosen) == set(steadiest_of_all(table.series, 4))

    cv_so_far = [cv_of(table.series[chosen[:size]].values) for size in (1, 2, 3, 4)]
    assert column(result["OUTPUT"], "cv") == pytest.approx(cv_so_far, rel=1e-5)
    assert column(result["OUTPUT"], "cv_change")[0] is None
    assert column(result["OUTPUT"], "cv_change")[1:] == pytest.approx(np.diff(cv_so_far), abs=1e-6)
    assert result["CV"] == pytest.approx(cv_so_far[-1], rel=1e-5)


def test_the_report_tests_choices_from_the_early_period_on_the_late_one(tmp_path):
    table = twelve_stations()
    early = table.series[:150]
    late = table.series[150:]
    choices = {"steadiest": steadiest_of_all(early, 3), "best mean": early.mean().nlargest(3).index}

    result = run("chd:portfolio", **table.saved_in(tmp_path), COUNT=3, REPORT=str(tmp_path / "a.html"))
    page = Path(result["REPORT"]).read_text(encoding="utf-8")
    for label, sites in choices.items():
        mean, cv, *_ = numbers_in_row(page, label)
        assert mean == pytest.approx(late[sites].values.mean(), rel=1e-3)
        assert cv == pytest.approx(cv_of(late[sites].values), rel=1e-3)
    assert "random, median" in page


@pytest.mark.parametrize(("seed", "memory_bytes"), [(0, 10**9), (1, 1000), (2, 10**9), (3, 1000)])
def test_limits_and_existing_sites_against_trying_all(tmp_path, monkeypatch, seed, memory_bytes):
    monkeypatch.setattr(Memory, "sums_bytes", memory_bytes)  # with little, the series wait on disk
    means = np.random.default_rng(seed).uniform(0.3, 0.6, (16, 20)).astype(np.float32)
    data = smooth_field(16, 20, 150, seed) + means
    places = [(lat, lon) for lat in (40, 42, 45, 47) for lon in (0, 3, 6, 9)]
    values = np.array([data.sel(lat=lat, lon=lon) for lat, lon in places], dtype=float).T
    _, apart_km = pair_geodesics(*np.transpose(places))

    def keeps_limits(new_sites):
        has_output = values[:, new_sites].mean(axis=0).min() >= 0.38
        return has_output and all(apart_km[pair] >= 300 for pair in combinations((0, *new_sites), 2))

    # Place 0 is the existing site.
    possible = filter(keeps_limits, combinations(range(1, 16), 3))
    best = min(possible, key=lambda new_sites: cv_of(values[:, (0, *new_sites)]))

    features = [(f"POINT({lon} {lat})", number) for number, (lat, lon) in enumerate(places)]
    job = {
        "INPUT": saved(data, tmp_path / "a.nc"),
        "CANDIDATES": memory_layer("Point?crs=EPSG:4326&field=number:integer", *features),
        "EXISTING": points_at(places[0]),
        "MIN_MEAN": 0.38,
        "MIN_SPACING_KM": 300,
    }
    result = run("chd:portfolio", COUNT=3, **job)
    assert sorted(column(result["OUTPUT"], "number")) == list(best)
    assert result["CV"] == pytest.approx(cv_of(values[:, (0, *best)]), rel=1e-5)
    with pytest.raises(QgsProcessingException, match="16 sites are wanted, but only"):
        run("chd:portfolio", COUNT=16, **job)


def test_a_spacing_that_leaves_no_room_is_named_as_the_cause(tmp_path):
    with pytest.raises(QgsProcessingException, match="too few are clear of each other"):
        run("chd:portfolio", **twelve_stations().saved_in(tmp_path), COUNT=3, MIN_SPACING_KM=1000)


def test_a_station_that_falls_silent_is_left_out(stations, tmp_path):
    stations.series.iloc[90:, -1] = np.nan
    # A numpy number, as a script would give, which QGIS itself ignores.
    least_mean = np.float64(stations.series.mean().quantile(0.7))
    log = Log()
    result = run("chd:portfolio", log, **stations.saved_in(tmp_path), COUNT=2, MIN_MEAN=least_mean)
    assert f"lacking over a tenth of the steps: {stations.series.columns[-1]}" in log.warnings[0]
    assert min(column(result["OUTPUT"], "mean")) >= least_mean
