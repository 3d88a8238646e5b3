import numpy as np

from chd_toolbox.core.scenarios.statistics import wind_rose


def test_the_rose_counts_north_on_both_sides():
    shares, _ = wind_rose(np.array([1.0, 2, 3, 4, 0, 5]), np.array([350, 10, 360, 90, 180, np.nan]))
    assert shares.sum(axis=0)[[0, 3, 6]].tolist() == [0.75, 0.25, 0]
