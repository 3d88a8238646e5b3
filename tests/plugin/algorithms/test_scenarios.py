"""The reference values come from whole qgis_process runs on the files as they are."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from gis import Log, rows, run
from qgis.core import QgsProcessingException
from scipy import stats
from weather import ROOT, real, saved

from chd_toolbox.core import Progress
from chd_toolbox.core.preparation.opening import open_source
from chd_toolbox.core.preparation.wind import generic_turbine
from chd_toolbox.core.reading.options import Reading
from chd_toolbox.core.series.extraction import extract
from chd_toolbox.core.series.wind_columns import directions_from_components

CROSBY, VICENTE, PJM = (
    "tables/midas_crosby_2019.csv",
    "tables/sao_vicente_curtailment.csv",
    "tables/pjm_2021_generation.csv",
)


def test_crosby(qgis_process, tmp_path):
    files = {"OUTPUT": tmp_path / "a.gpkg", "REPORT": tmp_path / "a.html"}
    result = qgis_process.run("chd:windstats", INPUT=real(CROSBY), DIRECTION="wind_direction", **files)
    assert (result["SHAPE"], result["SCALE"]) == pytest.approx((1.779, 12.509), abs=6e-4)
    speed = pd.read_csv(real(CROSBY), skiprows=283, nrows=8756, index_col=0, parse_dates=True).wind_speed.asfreq(
        "60min"
    )
    (row,) = rows(result["OUTPUT"])
    expected = ((speed == 0).sum(), speed.mean(), speed.std(), stats.skew(speed.dropna()), speed.autocorr())
    assert [row[name] for name in ("calms", "mean", "std_dev", "skewness", "autocorr")] == pytest.approx(expected)
    assert "The rose" in files["REPORT"].read_text(encoding="utf-8")


def test_components_give_the_direction_that_the_wind_comes_from(field):
    with open_source(xr.Dataset({"u": field, "v": 0 * field}), Reading(start="2020-01-05"), Progress()) as source:
        directions = directions_from_components(source, extract(source, ([55], [8]), None, Progress()), Progress())
    assert directions.values.shape == (604, 1) and (directions.values == 270).all()


def test_sao_vicente(qgis_process, tmp_path):
    files = {"OUTPUT": tmp_path / "a.csv", "MATRIX": tmp_path / "b.csv", "REPORT": tmp_path / "a.html"}
    result = qgis_process.run("chd:curtailment", INPUT=real(VICENTE), **files)
    assert np.diag(pd.read_csv(files["MATRIX"]).share.values.reshape(4, 4)) == pytest.approx(
        [0.798, 0.843, 0.480, 0.877], abs=6e-4
    )
    assert result["WIND_LIKELIHOOD"] > result["CHAIN_LIKELIHOOD"]
    simulated, record = pd.read_csv(files["OUTPUT"]), pd.read_csv(real(VICENTE))
    assert simulated.curtailed.mean() == pytest.approx(record.curtailed_pct.mean(), rel=0.2)
    assert (simulated.curtailed.isna() == record.wind_speed_ms.isna()).all()


def test_simulated_hourly_wind_drives_curtailment_fitted_across_two_tables(tmp_path):
    record = pd.read_csv(real(VICENTE), index_col=0)
    record.wind_speed_ms[::2].to_csv(tmp_path / "wind.csv")
    wind = run("chd:simulate", INPUT=str(tmp_path / "wind.csv"), COUNT=2, STEPS=200, CYCLES=True)["OUTPUT"]
    job = {
        "INPUT": real(VICENTE),
        "CURTAILMENT": "curtailed_pct",
        "WIND_INPUT": str(tmp_path / "wind.csv"),
        "START": "2013-03",
    }
    table = pd.read_csv(run("chd:curtailment", SCENARIO=wind, **job)["OUTPUT"], index_col=0)
    assert (
        table.shape == (399, 2)
        and table.index[1] == "2013-01-01 00:30:00"
        and set(table.stack()) <= set(record.curtailed_pct)
    )


@pytest.mark.parametrize(
    ("column", "method", "window", "pool", "ratio", "days"),
    [
        ("Wind", "sbb", 5, 20, 1.0001, 0.7),
        ("Wind", "sbb", 9, 100, 0.9980, 17),
        ("Solar", "sbb", 5, 20, 0.9969, 26),
        ("Solar", "sbb", 9, 100, 0.9881, 90),
        ("Wind", "nnlb", 5, 20, 0.9967, None),
    ],
)
def test_pjm_2021(qgis_process, tmp_path, column, method, window, pool, ratio, days):
    job = {
        "VARIABLE": column,
        "METHOD": method,
        "WINDOW": window,
        "POOL": pool,
        "COUNT": 150,
        "OUTPUT": tmp_path / "a.csv",
    }
    result = qgis_process.run("chd:bootstrap", INPUT=real(PJM), **job)
    assert result["MEAN_RATIO"] == pytest.approx(
        ratio, abs=4e-4
    )  # the mean of 150 replicates varies by about half that
    assert days is None or result["UNDER_PER_YEAR"] == pytest.approx(days, abs=0.3 + 0.04 * days)


def test_gaps_are_refused_with_their_count_and_place():
    with pytest.raises(QgsProcessingException, match=r"55 are missing, the first in Multiple Fuels at 2021-"):
        run("chd:bootstrap", INPUT=real(PJM))
    with pytest.raises(QgsProcessingException, match="2 differ from 1 hour, the first after 2019-02-15 10:00"):
        run("chd:bootstrap", INPUT=real(CROSBY), VARIABLE="wind_speed")


def test_pjm_2025(qgis_process, tmp_path):
    pattern, files = real("tables") + "/pjm_2025_*.csv", {"OUTPUT": tmp_path / "a.csv", "REPORT": tmp_path / "a.html"}
    result = qgis_process.run("chd:supplymix", INPUT=pattern, COUNT=20, **files)
    assert (result["SOLAR_WEIGHT"], result["WIND_WEIGHT"], result["SHARE_MET"]) == pytest.approx(
        (7.4, 12.4, 0.628), abs=6e-4
    )
    flows = pd.read_csv(files["OUTPUT"], index_col=0).sum()
    assert (
        flows.curtailed / (flows.wind + flows.solar) == pytest.approx(result["SHARE_CURTAILED"])
        and result["SHARE_CURTAILED"] <= 0.1
    )
    apart = {
        name: real(f"tables/pjm_2025_{kind}.csv")
        for name, kind in (("INPUT", "wind"), ("SOLAR_INPUT", "solar"), ("LOAD_INPUT", "load"))
    }
    assert run("chd:supplymix", COUNT=0, **apart)["SHARE_MET"] == pytest.approx(result["SHARE_MET"])


def test_displacing_a_real_table():
    record, log = pd.read_csv(real(PJM)), Log()
    lower = pd.read_csv(
        run("chd:displace", log, INPUT=real(PJM), VARIABLE="Gas", METHOD="exponential", OFFSET=500)["OUTPUT"]
    )
    assert (record.Gas - lower.Gas).mean() == pytest.approx(500, abs=20)
    apart = pd.read_csv(
        run("chd:displace", INPUT=real(PJM), VARIABLE="Coal", METHOD="difference", REFERENCE="Gas")["OUTPUT"]
    )
    np.testing.assert_allclose(apart.Coal, (record.Coal - 0.5 * (record.Gas - record.Coal)).clip(0), atol=1e-6)


def test_the_model_runs_from_a_grid_to_a_bootstrap_report(qgis_process, field, tmp_path):
    files = {"resample:Replicates": tmp_path / "a.csv", "resample:Report": tmp_path / "a.html"}
    model, weather = str(ROOT / "resources/models/resampled_site.model3"), saved(field, tmp_path / "a.nc")
    result = qgis_process.run(model, weather=weather, place="8,55 [EPSG:4326]", **files)
    assert np.isin(
        pd.read_csv(result["resample:Replicates"]).point_1_100.round(6), field.sel(lat=55, lon=8).round(6)
    ).all()
    assert "Periods a year under" in Path(result["resample:Report"]).read_text(encoding="utf-8")


def test_the_mix_does_not_depend_on_units_and_converts_only_the_wind(tmp_path):
    hours = np.arange(500)
    speed = 8 * np.random.default_rng(0).weibull(2, 500)
    table = pd.DataFrame(
        {"wind": speed, "solar": 900 * np.sin(hours / 3.82).clip(0), "load": 1e4},
        pd.date_range("2020", periods=500, freq="60min"),
    )
    table.to_csv(tmp_path / "speed.csv")
    table.assign(wind=1000 * generic_turbine(speed)).to_csv(tmp_path / "power.csv")
    converted = run("chd:supplymix", INPUT=str(tmp_path / "speed.csv"), CONVERT="wind_cf", COUNT=0)
    plain = run("chd:supplymix", INPUT=str(tmp_path / "power.csv"), COUNT=0)
    assert plain["SOLAR_WEIGHT"] == converted["SOLAR_WEIGHT"] > 1 and plain["SHARE_MET"] == pytest.approx(
        converted["SHARE_MET"]
    )
    with pytest.raises(QgsProcessingException, match="lower WEIGHT_STEP"):
        run("chd:supplymix", INPUT=str(tmp_path / "power.csv"), WEIGHT_STEP=1000)


def test_second_files_are_prepared_as_the_input_is(tmp_path):
    pd.read_csv(real(VICENTE), index_col=0).wind_speed_ms[:3000].to_csv(tmp_path / "wind.csv")
    wind, job = str(tmp_path / "wind.csv"), {"CONVERT": "wind_cf", "END": "2013-03-04 11:30"}
    same = run("chd:displace", INPUT=wind, METHOD="difference", REFERENCE_INPUT=wind, **job)["OUTPUT"]
    pd.testing.assert_frame_equal(pd.read_csv(same), pd.read_csv(run("chd:extract", INPUT=wind, **job)["OUTPUT"]))
    own, given = (
        run("chd:curtailment", INPUT=real(VICENTE), **job, **more)["OUTPUT"] for more in ({}, {"SCENARIO": wind})
    )
    pd.testing.assert_frame_equal(pd.read_csv(own), pd.read_csv(given))


@pytest.mark.parametrize(
    ("names", "options", "taken"),
    [
        ("Leeds,WSM", {}, ["Leeds", "WSM"]),
        ("wind_speed,wind_speed_std", {}, ["wind_speed"]),
        ("a,deg", {"DIRECTION": "deg"}, ["a"]),
    ],
)
def test_which_columns_are_speeds(tmp_path, names, options, taken):
    pd.DataFrame(np.random.default_rng(0).random((50, 2)), pd.date_range("2020", periods=50), names.split(",")).to_csv(
        tmp_path / "a.csv"
    )
    assert [
        row["series"] for row in rows(run("chd:windstats", INPUT=str(tmp_path / "a.csv"), **options)["OUTPUT"])
    ] == taken


def test_doubtful_results_are_pointed_out():
    solar, log = real("tables/europe_solar_cf_2016.csv"), Log()
    run("chd:bootstrap", log, INPUT=solar, MONTHS="1", JOINT=True, COUNT=2)
    run("chd:simulate", log, INPUT=solar, VARIABLE="DE", COUNT=1)
    assert "mean is over 2% off" in log.warnings[0] and "look like capacity factors" in log.warnings[1]
