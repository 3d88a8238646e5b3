import numpy as np
import pandas as pd
from numpy.testing import assert_array_equal

TIMES = pd.date_range("2021-03-11", periods=30, freq="420min", name="time")
CLEAN = pd.DataFrame(np.random.default_rng(0).uniform(-50, 3000, (30, 2)).round(2), TIMES, ["Århus", "B"])
CLEAN.iloc[4, 1] = np.nan
TEXT = CLEAN.to_csv()
LONG = CLEAN.reset_index().melt("time", var_name="station", value_name="speed")
SITES = {"Århus": (56.2, 10.2), "B": (-3.5, -170.0)}


def written(tmp_path, content, name="a.csv"):
    (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return tmp_path / name


def assert_clean(found):
    assert found.series.values.tolist() == list(CLEAN)
    assert_array_equal(found.time, TIMES)
    assert_array_equal(found, CLEAN)
