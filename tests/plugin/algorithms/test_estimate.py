import numpy as np
import pandas as pd
import pytest
from gis import Log, column, points_at, rows, run
from qgis.core import QgsProcessingException
from siting_data import HALVING_KM, StationTable, europe, irish, twelve_stations
from weather import pair_geodesics, series_with


@pytest.fixture(params=["irish", "synthetic"])
def stations(request):
    """Twelve stations in Ireland."""
    return StationTable.read(irish(), steps=700) if request.param == "irish" else twelve_stations()


def inverse_distance_weights(apart_km):
    return apart_km**-2 / (apart_km**-2).sum()


def by_nearest(others, to_site_km, between_km):
    return others[:, to_site_km.argmin()]


def by_inverse_distance(others, to_site_km, between_km):
    return others @ inverse_distance_weights(to_site_km)


def kriged_anomalies(others, to_site_km, between_km):
    weights = np.linalg.solve(2 ** (-between_km / HALVING_KM), 2 ** (-to_site_km / HALVING_KM))
    return (others - others.mean(axis=0)) @ weights


def by_kriging_around_the_overall_mean(others, to_site_km, between_km):
    return others.mean() + kriged_anomalies(others, to_site_km, between_km)


def by_kriging_around_an_inverse_distance_mean(others, to_site_km, between_km):
    mean = others.mean(axis=0) @ inverse_distance_weights(to_site_km)
    return mean + kriged_anomalies(others, to_site_km, between_km)


def by_first_component(others, to_site_km, between_km):
    _, eigenvectors = np.linalg.eigh(np.cov(others.T))
    return others @ abs(eigenvectors[:, -1]) / np.sqrt(others.shape[1])


@pytest.mark.parametrize(
    ("options", "estimate"),
    [
        ({"METHOD": "nearest"}, by_nearest),
        ({"METHOD": "idw"}, by_inverse_distance),
        ({"MODEL": "halving", "MEAN": "overall"}, by_kriging_around_the_overall_mean),
        ({"MODEL": "halving", "MEAN": "idw"}, by_kriging_around_an_inverse_distance_mean),
        ({"METHOD": "pca"}, by_first_component),
    ],
)
def test_the_leave_one_out_error_matches_a_plain_loop(tmp_path, options, estimate):
    table = twelve_stations()
    values = table.series.values
    apart_km = table.apart_km.values
    errors = []
    for site in range(12):
        others = np.arange(12) != site
        estimates = estimate(values[:, others], apart_km[site, others], apart_km[others][:, others])
        errors.append(estimates - values[:, site])

    result = run("chd:estimate", **table.saved_in(tmp_path), TARGETS=points_at((53, -8)), **options)
    assert result["CV_RMSE"] == pytest.approx(np.sqrt(np.mean(np.square(errors))), rel=1e-4)


@pytest.mark.parametrize(
    ("options", "expected"),
    [({"METHOD": "nearest"}, 4.369), ({"METHOD": "idw"}, 3.709), ({"MODEL": "halving", "MEAN": "overall"}, 3.653)],
)
def test_the_irish_leave_one_out_errors(options, expected):
    result = run("chd:estimate", **irish(), TARGETS=points_at((53, -8)), **options)
    assert result["CV_RMSE"] == pytest.approx(expected, abs=6e-4)


def test_the_search_for_the_most_power_ends_near_a_station(stations, tmp_path):
    found = rows(run("chd:estimate", **stations.saved_in(tmp_path), CONVERT="cube")["OUTPUT"])
    best = min(found, key=lambda row: row["rank"])
    assert best["mean"] == max(row["mean"] for row in found)
    assert best["nearest_km"] < 30


def test_targets_at_between_and_far_from_stations(stations, tmp_path):
    first = stations.series.columns[0]
    targets = points_at(stations.place_of(first), (53, -7), (40, 20))
    result = run("chd:estimate", **stations.saved_in(tmp_path), TARGETS=targets, SERIES=str(tmp_path / "a.csv"))
    at_station, between, far = rows(result["OUTPUT"])
    series = pd.read_csv(result["SERIES"])

    np.testing.assert_allclose(series.point_1, stations.series[first], rtol=1e-6)
    assert at_station["std_error"] == 0
    assert between["mean"] == pytest.approx(series.point_2.mean())
    assert 0 < between["std_error"] < between["step_error"]
    assert far["status"] == "outside"
    assert far["mean"] is None
    assert far["rank"] is None
    assert series.point_3.isna().all()


def test_the_irish_series_at_a_station_and_standard_errors_between_stations(tmp_path):
    targets = points_at((51.8, -8.25), (53, -7))
    result = run("chd:estimate", **irish(), TARGETS=targets, SERIES=str(tmp_path / "a.csv"))
    np.testing.assert_allclose(pd.read_csv(result["SERIES"]).point_1, pd.read_csv(irish()["INPUT"]).RPT)
    _, between = rows(result["OUTPUT"])
    assert 1 < between["std_error"] < between["step_error"] < 4


@pytest.mark.parametrize("method", ["kriging", "idw"])
def test_standard_errors_are_honest_on_a_known_field_with_gaps(tmp_path, method):
    rng = np.random.default_rng(0)
    lat, lon = rng.uniform([50, 0], [56, 10], (160, 2)).T
    _, apart_km = pair_geodesics(lat, lon)
    rho = 2 ** (-apart_km / 200)
    truth = 10 + 2 * series_with(rho, 300) + series_with(rho, 1, seed=1)
    # The first 60 places are the stations, and the rest are the targets.
    measured = np.where(rng.random((300, 60)) < 0.03, np.nan, truth[:, :60])
    table = StationTable.of(measured, lat[:60], lon[:60])
    targets = points_at(*zip(lat[60:], lon[60:]))

    result = run(
        "chd:estimate", **table.saved_in(tmp_path), TARGETS=targets, METHOD=method, SERIES=str(tmp_path / "a.csv")
    )
    errors = pd.read_csv(result["SERIES"], index_col=0).values - truth[:, 60:]
    step_scores = errors / column(result["OUTPUT"], "step_error")
    mean_scores = errors.mean(axis=0) / column(result["OUTPUT"], "std_error")
    assert step_scores.std() == pytest.approx(1, abs=0.1)
    assert np.sqrt(np.mean(mean_scores**2)) == pytest.approx(1, abs=0.25)


def test_an_estimate_between_the_cells_of_a_grid(field_file):
    result = run("chd:estimate", INPUT=field_file, TARGETS=points_at((55.2, 9)))
    assert column(result["OUTPUT"], "mean") == pytest.approx([8])


def test_an_estimate_beside_the_european_twin_stations():
    (mean,) = column(run("chd:estimate", **europe(), TARGETS=points_at((40, 22)))["OUTPUT"], "mean")
    assert 0.2 < mean < 0.35


def test_a_station_given_twice_does_not_change_the_kriged_series(tmp_path):
    table = twelve_stations()
    twice = [*range(12), 0]
    with_twin = StationTable.of(table.series.values[:, twice], *table.places.values[twice].T)

    def anomalies(stations):
        job = {"TARGETS": points_at((53, -8)), "MODEL": "halving", "SERIES": str(tmp_path / "a.csv")}
        series = pd.read_csv(run("chd:estimate", **stations.saved_in(tmp_path), **job)["SERIES"]).point_1
        return series - series.mean()

    np.testing.assert_allclose(anomalies(with_twin), anomalies(table), atol=1e-3)


def test_the_first_component_gives_all_targets_one_mean(stations, tmp_path):
    result = run("chd:estimate", **stations.saved_in(tmp_path), METHOD="pca", TARGETS=points_at((52, -9), (55, -7)))
    south, north = column(result["OUTPUT"], "mean")
    assert south is not None
    assert south == north


def test_the_irish_error_of_the_first_component():
    result = run("chd:estimate", **irish(), METHOD="pca", TARGETS=points_at((52, -9)))
    assert 3.7 < result["CV_RMSE"] < 4.5


def test_two_sites_are_too_few(stations, tmp_path):
    with pytest.raises(QgsProcessingException, match="Only 2 sites"):
        run("chd:estimate", **stations.saved_in(tmp_path), VARIABLE=",".join(stations.series.columns[:2]))


def test_at_a_station_that_falls_silent_the_estimate_is_uncertain_and_never_negative(stations, tmp_path):
    stations.series.iloc[90:, -1] = np.nan
    targets = points_at(stations.place_of(stations.series.columns[-1]), (53, -7.5))
    result = run(
        "chd:estimate", **stations.saved_in(tmp_path), CONVERT="cube", TARGETS=targets, SERIES=str(tmp_path / "a.csv")
    )
    series = pd.read_csv(result["SERIES"], index_col=0)
    assert min(column(result["OUTPUT"], "std_error")) > 100
    assert series.values.min() == 0
    assert column(result["OUTPUT"], "mean") == pytest.approx(series.mean().tolist())


def test_a_constant_station_is_left_out_by_name(tmp_path):
    times = pd.date_range("2020", periods=60, name="time")
    table = pd.DataFrame(series_with(np.eye(3) + 1, 60), times, ["A", "B", "C"]).assign(stuck=1.0)
    table.to_csv(tmp_path / "in.csv")
    (tmp_path / "sites.csv").write_text("name,lat,lon\nA,52,4\nB,53,4\nC,52,6\nstuck,53,6\n")
    log = Log()
    job = {"INPUT": str(tmp_path / "in.csv"), "SITES": str(tmp_path / "sites.csv"), "METHOD": "nearest"}
    (row,) = rows(run("chd:estimate", log, TARGETS=points_at((53, 5.5)), **job)["OUTPUT"])
    assert "Left out as constant, empty or unplaced: stuck." in log.text
    assert row["mean"] == pytest.approx(table.B.mean(), abs=1e-6)
