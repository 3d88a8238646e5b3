"""One small table of two series, for tests that write it in many ways and expect it back."""

import numpy as np
import pandas as pd
from numpy.testing import assert_array_equal

#: Steps of seven hours reach most hours of the day, and days above 12, which show the order of day and month.
TIMES = pd.date_range("2021-03-11", periods=30, freq="420min", name="time")
#: It has negative values, thousands, a gap and an accent.
CLEAN = pd.DataFrame(np.random.default_rng(0).uniform(-50, 3000, (30, 2)).round(2), index=TIMES, columns=["Århus", "B"])
CLEAN.iloc[4, 1] = np.nan
TEXT = CLEAN.to_csv()
LONG = CLEAN.reset_index().melt("time", var_name="station", value_name="speed")
SITES = {"Århus": (56.2, 10.2), "B": (-3.5, -170.0)}


def written(folder, content, name="a.csv"):
    """The path of a new file with these bytes, or with this text in UTF-8."""
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def assert_clean(found):
    """The result of ``read_series`` has the names, times and values of CLEAN."""
    assert found.series.values.tolist() == list(CLEAN)
    assert_array_equal(found.time, TIMES)
    assert_array_equal(found, CLEAN)
