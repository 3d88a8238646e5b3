import numpy as np
import pandas as pd
from numpy.testing import assert_allclose, assert_array_equal

from chd_toolbox.core.series.moments import Moments


def test_runs_with_gaps_and_a_large_mean_match_pandas():
    table = pd.DataFrame({"large": 1e9 + np.random.default_rng(0).random(50), "constant": 0.1, "empty": np.nan})
    table["late"] = table.large.where(table.index > 30)
    moments = Moments(table.shape[1])
    for run in np.split(table.values, [0, 7, 20]):
        moments.add(run)
    assert_array_equal(moments.count, table.count())
    assert_array_equal(moments.low, table.min())
    assert_array_equal(moments.high, table.max())
    assert_allclose(moments.mean, table.mean(), rtol=1e-14)
    assert_allclose(moments.variance[[0, 3]], table[["large", "late"]].var(ddof=0), rtol=1e-6)
    assert moments.variance[[1, 2]].tolist() == [0, 0]
