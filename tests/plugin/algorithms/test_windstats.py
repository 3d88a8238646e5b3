import numpy as np
import pandas as pd
import pytest
import xarray as xr
from gis import column, layer_of, rows, run
from qgis.core import QgsProcessingException
from scipy import stats
from small_series import frame_of, persistent_wind, saved_csv
from weather import real

from chd_toolbox.core import Progress
from chd_toolbox.core.preparation.opening import open_source
from chd_toolbox.core.reading.options import Reading
from chd_toolbox.core.series.extraction import extract
from chd_toolbox.core.series.wind_columns import directions_from_components


def check_against_pandas(row, speeds):
    """``speeds`` has a row for every hour, with NaN in the gaps."""
    assert row["calms"] == (speeds == 0).sum()
    assert row["mean"] == pytest.approx(speeds.mean())
    assert row["std_dev"] == pytest.approx(speeds.std())
    deviations = speeds - speeds.mean()
    assert row["skewness"] == pytest.approx((deviations**3).mean() / (deviations**2).mean() ** 1.5)
    assert row["autocorr"] == pytest.approx(speeds.autocorr())


def test_crosby(qgis_process, tmp_path):
    crosby = real("tables/midas_crosby_2019.csv")
    report = tmp_path / "a.html"
    result = qgis_process.run(
        "chd:windstats", INPUT=crosby, DIRECTION="wind_direction", OUTPUT=tmp_path / "a.gpkg", REPORT=report
    )
    assert result["SHAPE"] == pytest.approx(1.779, abs=6e-4)
    assert result["SCALE"] == pytest.approx(12.509, abs=6e-4)
    table = pd.read_csv(crosby, skiprows=283, nrows=8756, index_col=0, parse_dates=True)
    (row,) = rows(result["OUTPUT"])
    check_against_pandas(row, table.wind_speed.asfreq("60min"))
    assert "The rose" in report.read_text(encoding="utf-8")


def test_a_station_with_calms_and_gaps_matches_scipy_and_pandas(tmp_path):
    directions_deg = 10 * np.random.default_rng(0).integers(1, 37, 1500)
    station = frame_of(wind_speed=np.floor(persistent_wind(1500)), wind_direction=directions_deg)
    station.loc[station.index[200:205], "wind_speed"] = np.nan
    station = station.drop(station.index[700:730])
    report = tmp_path / "a.html"
    result = run(
        "chd:windstats", INPUT=saved_csv(station, tmp_path / "a.csv"), DIRECTION="wind_direction", REPORT=str(report)
    )
    speeds = station.wind_speed.asfreq("60min")
    shape, _, scale = stats.weibull_min.fit(speeds[speeds > 0], floc=0)
    assert result["SHAPE"] == pytest.approx(shape, rel=1e-4)
    assert result["SCALE"] == pytest.approx(scale, rel=1e-4)
    (row,) = rows(result["OUTPUT"])
    assert row["calms"] > 0
    assert row["steps"] == 1465
    assert row["missing"] == 5
    check_against_pandas(row, speeds)
    assert "The rose" in report.read_text(encoding="utf-8")


def test_the_decay_is_the_slope_of_the_log_autocorrelation_of_the_normal_scores(tmp_path):
    table = frame_of("120min", wind_speed=persistent_wind(1000, correlation=0.95))
    (row,) = rows(run("chd:windstats", INPUT=saved_csv(table, tmp_path / "a.csv"))["OUTPUT"])
    scores = pd.Series(stats.norm.ppf(stats.weibull_min.cdf(table.wind_speed, row["shape"], scale=row["scale"])))
    lags = np.arange(1, 11)
    log_correlations = np.log([scores.autocorr(lag) for lag in lags])
    (slope,), *_ = np.linalg.lstsq(2.0 * lags[:, None], log_correlations, rcond=None)
    assert row["decay"] == pytest.approx(-slope, rel=1e-5)


def test_a_series_from_a_grid_becomes_a_point(field, field_file):
    output = run("chd:windstats", INPUT=field_file, ORIGIN="8,55 [EPSG:4326]")["OUTPUT"]
    (feature,) = layer_of(output).getFeatures()
    point = feature.geometry().asPoint()
    assert (point.x(), point.y()) == pytest.approx((8, 55))
    assert feature["std_dev"] == pytest.approx(float(field.sel(lat=55, lon=8).std(ddof=1)))


def test_components_give_the_direction_that_the_wind_comes_from(field):
    westerly = xr.Dataset({"u": field, "v": 0 * field})
    with open_source(westerly, Reading(start="2020-01-05"), Progress()) as source:
        speeds = extract(source, ([55], [8]), None, Progress())
        directions = directions_from_components(source, speeds, Progress())
    assert directions.values.shape == (604, 1)
    assert (directions.values == 270).all()


def random_table(names, folder):
    rng = np.random.default_rng(0)
    return saved_csv(frame_of("1D", **{name: rng.random(50) for name in names}), folder / "a.csv")


@pytest.mark.parametrize(
    ("names", "options", "taken"),
    [
        (["Leeds", "WSM"], {}, ["Leeds", "WSM"]),
        (["wind_speed", "wind_speed_std"], {}, ["wind_speed"]),
        (["a", "deg"], {"DIRECTION": "deg"}, ["a"]),
    ],
)
def test_which_columns_are_speeds(tmp_path, names, options, taken):
    result = run("chd:windstats", INPUT=random_table(names, tmp_path), **options)
    assert column(result["OUTPUT"], "series") == taken


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"DIRECTION": "b", "AGGREGATE": "daily_mean"}, "Directions cannot be aggregated"),
        ({"DIRECTION": "b,c"}, "one column for each series"),
    ],
)
def test_directions_that_do_not_fit_the_speeds_are_refused(tmp_path, options, cause):
    with pytest.raises(QgsProcessingException, match=cause):
        run("chd:windstats", INPUT=random_table("abc", tmp_path), VARIABLE="a", **options)
