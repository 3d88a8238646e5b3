"""Each check of the São Vicente record has a twin on a synthetic farm with the same columns."""

import numpy as np
import pandas as pd
import pytest
from gis import Log, run
from qgis.core import QgsProcessingException
from small_series import frame_of, persistent_wind, read_series, saved_csv
from weather import real

VICENTE = "tables/sao_vicente_curtailment.csv"


@pytest.fixture(scope="module")
def farm():
    """Half-hourly. Curtailment rises with the wind of the step before, and both have gaps."""
    steps = 1200
    speeds = persistent_wind(steps, correlation=0.7)
    noise = np.random.default_rng(1).normal(0, 8, steps)
    percent = np.clip(4 * (np.roll(speeds, 1) - 6) + noise, 0, 100).round()
    speeds[500:510] = np.nan
    percent[800:805] = np.nan
    return frame_of("30min", wind_speed_ms=speeds.round(2), curtailed_pct=percent)


@pytest.fixture(scope="module")
def farm_file(farm, tmp_path_factory):
    return saved_csv(farm, tmp_path_factory.mktemp("farm") / "farm.csv")


def counted_shares(matrix_file):
    """[from, to]"""
    return pd.read_csv(matrix_file).share.to_numpy().reshape(4, 4)


def check_simulation(result, record):
    simulated = pd.read_csv(result["OUTPUT"])
    assert result["WIND_LIKELIHOOD"] > result["CHAIN_LIKELIHOOD"]
    assert simulated.curtailed.mean() == pytest.approx(record.curtailed_pct.mean(), rel=0.2)
    assert simulated.curtailed.isna().tolist() == record.wind_speed_ms.isna().tolist()


def test_sao_vicente(qgis_process, tmp_path):
    files = {"OUTPUT": tmp_path / "a.csv", "MATRIX": tmp_path / "b.csv", "REPORT": tmp_path / "a.html"}
    result = qgis_process.run("chd:curtailment", INPUT=real(VICENTE), **files)
    assert np.diag(counted_shares(files["MATRIX"])) == pytest.approx([0.798, 0.843, 0.480, 0.877], abs=6e-4)
    check_simulation(result, pd.read_csv(real(VICENTE)))


def test_a_synthetic_farm_matches_pandas(farm, farm_file, tmp_path):
    result = run("chd:curtailment", INPUT=farm_file, MATRIX=str(tmp_path / "matrix.csv"))
    bins = pd.cut(farm.curtailed_pct, [-1, 0, 10, 20, 100], labels=False)
    pairs = pd.DataFrame({"before": bins, "after": bins.shift(-1), "wind": farm.wind_speed_ms})
    expected = pd.crosstab(pairs.before, pairs.after, normalize="index")
    np.testing.assert_allclose(counted_shares(tmp_path / "matrix.csv"), expected)
    check_simulation(result, farm)

    with_wind = pairs.dropna()
    early = with_wind[: round(0.75 * len(with_wind))]
    late = with_wind[len(early) :]
    counts = pd.crosstab(early.before, early.after) + 0.5
    chances = [counts.at[row.before, row.after] / counts.loc[row.before].sum() for row in late.itertuples()]
    assert result["CHAIN_LIKELIHOOD"] == pytest.approx(np.log(chances).mean())


def check_simulated_hourly_wind_drives_curtailment(record_file, start, folder):
    """The model is fitted across two tables: half-hourly curtailment, and hourly wind."""
    record = read_series(record_file)
    hourly_wind = saved_csv(record.wind_speed_ms[::2], folder / "wind.csv")
    scenario = run("chd:simulate", INPUT=hourly_wind, COUNT=2, STEPS=200, CYCLES=True)["OUTPUT"]
    result = run(
        "chd:curtailment",
        INPUT=record_file,
        CURTAILMENT="curtailed_pct",
        WIND_INPUT=hourly_wind,
        SCENARIO=scenario,
        START=start,
    )
    simulated = read_series(result["OUTPUT"])
    assert simulated.shape == (399, 2)
    assert simulated.index[1] == record.index[0] + pd.Timedelta(minutes=30)  # START does not cut the scenario
    assert set(simulated.stack()) <= set(record.curtailed_pct)


def test_simulated_wind_drives_the_curtailment_of_sao_vicente(tmp_path):
    check_simulated_hourly_wind_drives_curtailment(real(VICENTE), "2013-03", tmp_path)


def test_simulated_wind_drives_the_curtailment_of_a_synthetic_farm(farm_file, tmp_path):
    check_simulated_hourly_wind_drives_curtailment(farm_file, "2020-01-10", tmp_path)


def check_a_scenario_is_converted_as_the_input_is(record_file, steps, folder):
    wind = read_series(record_file).wind_speed_ms[:steps]
    job = {"INPUT": record_file, "CONVERT": "wind_cf", "END": f"{wind.index[-1]:%Y-%m-%d %H:%M}"}
    for_own_wind = run("chd:curtailment", **job)["OUTPUT"]
    for_scenario = run("chd:curtailment", **job, SCENARIO=saved_csv(wind, folder / "wind.csv"))["OUTPUT"]
    pd.testing.assert_frame_equal(pd.read_csv(for_own_wind), pd.read_csv(for_scenario))


def test_a_scenario_is_converted_as_sao_vicente_is(tmp_path):
    check_a_scenario_is_converted_as_the_input_is(real(VICENTE), 3000, tmp_path)


def test_a_scenario_is_converted_as_a_synthetic_farm_is(farm_file, tmp_path):
    check_a_scenario_is_converted_as_the_input_is(farm_file, 300, tmp_path)


def test_a_scenario_in_other_units_is_pointed_out(farm, farm_file, tmp_path):
    log = Log()
    in_knots = saved_csv(1.94 * farm.wind_speed_ms[:300].rename("speed"), tmp_path / "wind.csv")
    run("chd:curtailment", log, INPUT=farm_file, SCENARIO=in_knots)
    assert "check that their units agree" in log.text


def test_curtailment_that_is_no_percentage_is_refused(farm, tmp_path):
    in_kilowatts = saved_csv(farm.assign(curtailed_pct=50 * farm.curtailed_pct), tmp_path / "a.csv")
    with pytest.raises(QgsProcessingException, match="are not from 0 to 100"):
        run("chd:curtailment", INPUT=in_kilowatts)
