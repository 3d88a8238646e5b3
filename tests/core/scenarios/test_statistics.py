import numpy as np

from chd_toolbox.core.scenarios.statistics import wind_rose


def test_the_rose_counts_north_on_both_sides():
    speeds = np.array([1.0, 2, 3, 4, 0, 5])
    directions_deg = np.array([350, 10, 360, 90, 180, np.nan])
    north, east, south, _ = wind_rose(speeds, directions_deg).shares.sum(axis=0)[::3]
    assert north == 0.75
    assert east == 0.25
    assert south == 0  # a calm has no direction
