import numpy as np

from chd_toolbox.core.scenarios.curtailment import onto_steps
from chd_toolbox.core.series.times import Times


def test_wind_is_interpolated_but_not_across_a_gap():
    found = onto_steps(
        np.array([1, 3, 5, np.nan, 7, 9]),
        Times(np.array([0, 10, 20, 30, 40, 90])),
        Times(np.array([-5, 5, 20, 25, 40, 60, 90, 95])),
    )
    np.testing.assert_array_equal(found, [np.nan, 2, 5, np.nan, 7, np.nan, 9, np.nan])
