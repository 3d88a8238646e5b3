"""TIME_ZONE in Processing, and how it reaches the files beside INPUT."""

import numpy as np
import pandas as pd
import pytest
from gis import run
from numpy.testing import assert_allclose
from table_files import written
from zoned_tables import AUTUMN, moments, shown

BERLIN = "Europe/Berlin"
UTC = moments(AUTUMN, 72)
VALUES = pd.DataFrame(np.random.default_rng(0).uniform(1, 9, (72, 3)).round(2), columns=["wind", "solar", "load"])


def saved(folder, name, zone, time_name="time"):
    table = VALUES[[name]].set_index(pd.Index(shown(UTC, zone), name=time_name))
    return str(written(folder, table.to_csv(), f"{name}.csv"))


@pytest.mark.parametrize("kind", ["local", "stated", "our own"])
def test_a_further_file_takes_the_zone_unless_its_own_is_known(tmp_path, kind):
    load = saved(tmp_path, "load", -5, "time (UTC-5)") if kind == "stated" else saved(tmp_path, "load", BERLIN)
    if kind == "our own":
        load = run("chd:extract", INPUT=load, TIME_ZONE=BERLIN, OUTPUT=str(tmp_path / "ours.csv"))["OUTPUT"]
    result = run(
        "chd:supplymix",
        INPUT=saved(tmp_path, "wind", BERLIN),
        SOLAR_INPUT=saved(tmp_path, "solar", BERLIN),
        LOAD_INPUT=load,
        TIME_ZONE=BERLIN,
        COUNT=0,
        OUTPUT=str(tmp_path / "mix.csv"),
    )
    mix = pd.read_csv(result["OUTPUT"])
    assert mix.time.tolist() == shown(UTC, 0, "%Y-%m-%d %H:%M:%S")
    assert_allclose(mix.load, VALUES.load)
