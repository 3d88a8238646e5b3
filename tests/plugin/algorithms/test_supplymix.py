import numpy as np
import pandas as pd
import pytest
from gis import Log, refusal, run
from naive_supply import best_share_met
from qgis.core import QgsProcessingException
from small_series import frame_of, persistent_wind, read_series, saved_csv, sunshine
from weather import real

from chd_toolbox.core.preparation.wind import generic_turbine


def check_curtailment(result):
    totals = read_series(result["OUTPUT"]).sum()
    assert result["SHARE_CURTAILED"] == pytest.approx(totals.curtailed / (totals.wind + totals.solar))
    assert result["SHARE_CURTAILED"] <= 0.1


def test_pjm_2025(qgis_process, tmp_path):
    files = {"OUTPUT": tmp_path / "a.csv", "REPORT": tmp_path / "a.html"}
    result = qgis_process.run("chd:supplymix", INPUT=real("tables") + "/pjm_2025_*.csv", COUNT=20, **files)
    assert result["SOLAR_WEIGHT"] == pytest.approx(7.4, abs=6e-4)
    assert result["WIND_WEIGHT"] == pytest.approx(12.4, abs=6e-4)
    assert result["SHARE_MET"] == pytest.approx(0.628, abs=6e-4)
    check_curtailment(result)
    from_own_files = run(
        "chd:supplymix",
        INPUT=real("tables/pjm_2025_wind.csv"),
        SOLAR_INPUT=real("tables/pjm_2025_solar.csv"),
        LOAD_INPUT=real("tables/pjm_2025_load.csv"),
        COUNT=0,
    )
    assert from_own_files["SHARE_MET"] == pytest.approx(result["SHARE_MET"])


@pytest.fixture(scope="module")
def system():
    """Ten days of a power system."""
    load = 8 + np.random.default_rng(0).random(240)
    return frame_of(wind=persistent_wind(240) / 16, solar=sunshine(240), load=load, baseload=2.0).round(3)


def test_a_file_for_each_series_matches_trying_all_weights(system, tmp_path):
    files = {name: saved_csv(system[name], tmp_path / f"system_{name}.csv") for name in system}
    job = {"WEIGHT_STEP": 0.25, "COUNT": 0}
    result = run("chd:supplymix", INPUT=str(tmp_path / "system_*.csv"), BASELOAD="baseload", **job)
    weights = np.arange(0, 25, 0.25)
    assert result["SHARE_MET"] == pytest.approx(best_share_met(system, 10, weights, weights))
    check_curtailment(result)

    supply = result["WIND_WEIGHT"] * system.wind + result["SOLAR_WEIGHT"] * system.solar + system.baseload
    assert result["SHARE_MET"] == pytest.approx(np.minimum(supply, system.load).sum() / system.load.sum())
    assert result["DAYS_SHORT"] == (supply.resample("1D").sum() < 0.9 * system.load.resample("1D").sum()).sum()

    from_own_files = run(
        "chd:supplymix",
        INPUT=files["wind"],
        SOLAR_INPUT=files["solar"],
        LOAD_INPUT=files["load"],
        BASELOAD_INPUT=files["baseload"],
        **job,
    )
    assert from_own_files["SHARE_MET"] == pytest.approx(result["SHARE_MET"])


def test_a_series_with_a_neutral_name_serves_one_role_only(system, tmp_path):
    files = {role: saved_csv(system[role].rename("mw"), tmp_path / f"{role}.csv") for role in ("wind", "solar", "load")}
    job = {"INPUT": files["wind"], "COUNT": 0}
    assert "mw would serve as wind, solar and load at once" in refusal("chd:supplymix", **job)
    assert "as wind and solar at once" in refusal("chd:supplymix", **job, LOAD_INPUT=files["load"])
    assert "as wind and load at once" in refusal("chd:supplymix", **job, WIND="MW", SOLAR_INPUT=files["solar"])

    apart = run("chd:supplymix", **job, SOLAR_INPUT=files["solar"], LOAD_INPUT=files["load"])
    together = run("chd:supplymix", INPUT=saved_csv(system, tmp_path / "all.csv"), COUNT=0)
    assert apart["SHARE_MET"] == pytest.approx(together["SHARE_MET"])


def test_one_step_can_be_balanced_though_not_resampled(system, tmp_path):
    log = Log()
    run("chd:supplymix", log, INPUT=saved_csv(system[12:13], tmp_path / "a.csv"))
    assert "no spread over replicates" in log.text


def test_a_step_without_a_value_is_left_out_and_there_are_no_replicates(system, tmp_path):
    with_gap = system.assign(solar=system.solar.drop(system.index[30]))
    log = Log()
    result = run("chd:supplymix", log, INPUT=saved_csv(with_gap, tmp_path / "a.csv"))
    assert len(pd.read_csv(result["OUTPUT"])) == 239
    assert "left out, the first at 2020-01-02 06:00" in log.text
    assert "no spread over replicates" in log.text


def test_the_mix_does_not_depend_on_units_and_converts_only_the_wind(tmp_path):
    speeds = 8 * np.random.default_rng(0).weibull(2, 500)
    with_speed = frame_of(wind=speeds, solar=900 * sunshine(500), load=1e4)
    with_power = with_speed.assign(wind=1000 * generic_turbine(speeds))
    converted = run("chd:supplymix", INPUT=saved_csv(with_speed, tmp_path / "speed.csv"), CONVERT="wind_cf", COUNT=0)
    plain = run("chd:supplymix", INPUT=saved_csv(with_power, tmp_path / "power.csv"), COUNT=0)
    assert plain["SOLAR_WEIGHT"] > 1
    assert converted["SOLAR_WEIGHT"] == plain["SOLAR_WEIGHT"]
    assert converted["SHARE_MET"] == pytest.approx(plain["SHARE_MET"])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"WEIGHT_STEP": 1000}, "lower WEIGHT_STEP"),
        ({"LOAD": "load", "BASELOAD": "load"}, "The baseload alone meets the load"),
        ({"DESEASONALISE": True}, "cannot meet a load"),
    ],
)
def test_a_mix_that_cannot_be_found_is_refused(system, tmp_path, options, cause):
    with pytest.raises(QgsProcessingException, match=cause):
        run("chd:supplymix", INPUT=saved_csv(system, tmp_path / "a.csv"), **options)
