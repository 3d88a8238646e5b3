import numpy as np

from chd_toolbox.core.series.times import Times
from chd_toolbox.core.siting.portfolio import steadiness


def test_a_gap_ends_a_lull():
    found = steadiness(
        np.array([0, 0, 0.5, 0, 0, 0, 0, 0, np.nan, 0]), Times(1800 * np.array([0, 1, 2, 3, 4, 5, 9, 10, 11, 12])), 0.1
    )
    assert (found.low_hours, found.lull_hours) == (4, 1.5)
