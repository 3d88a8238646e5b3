import numpy as np

from chd_toolbox.core.series.times import Times
from chd_toolbox.core.siting.steadiness import steadiness


def test_a_gap_ends_a_lull():
    half_hours = np.array([0, 1, 2, 3, 4, 5, 9, 10, 11, 12])
    output = np.array([0, 0, 0.5, 0, 0, 0, 0, 0, np.nan, 0])
    found = steadiness(output, Times(1800 * half_hours), low_output=0.1)
    assert found.low_hours == 4
    assert found.lull_hours == 1.5
