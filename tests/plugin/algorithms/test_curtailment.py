import numpy as np
import pandas as pd
import pytest
from gis import run
from weather import real

CROSBY, VICENTE, PJM = (
    "tables/midas_crosby_2019.csv",
    "tables/sao_vicente_curtailment.csv",
    "tables/pjm_2021_generation.csv",
)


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
