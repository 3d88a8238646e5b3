import numpy as np
import pandas as pd
import pytest
from gis import Log, run
from weather import real

CROSBY, VICENTE, PJM = (
    "tables/midas_crosby_2019.csv",
    "tables/sao_vicente_curtailment.csv",
    "tables/pjm_2021_generation.csv",
)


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


def test_second_files_are_prepared_as_the_input_is(tmp_path):
    pd.read_csv(real(VICENTE), index_col=0).wind_speed_ms[:3000].to_csv(tmp_path / "wind.csv")
    wind, job = str(tmp_path / "wind.csv"), {"CONVERT": "wind_cf", "END": "2013-03-04 11:30"}
    same = run("chd:displace", INPUT=wind, METHOD="difference", REFERENCE_INPUT=wind, **job)["OUTPUT"]
    pd.testing.assert_frame_equal(pd.read_csv(same), pd.read_csv(run("chd:extract", INPUT=wind, **job)["OUTPUT"]))
    own, given = (
        run("chd:curtailment", INPUT=real(VICENTE), **job, **more)["OUTPUT"] for more in ({}, {"SCENARIO": wind})
    )
    pd.testing.assert_frame_equal(pd.read_csv(own), pd.read_csv(given))
