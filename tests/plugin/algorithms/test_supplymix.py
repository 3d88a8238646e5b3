import numpy as np
import pandas as pd
import pytest
from gis import run
from qgis.core import QgsProcessingException
from weather import real

from chd_toolbox.core.preparation.wind import generic_turbine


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
