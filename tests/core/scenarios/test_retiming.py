import numpy as np

from chd_toolbox.core.scenarios.retiming import onto_steps
from chd_toolbox.core.series.times import Times


def test_wind_is_interpolated_but_not_across_a_gap():
    given = {0: 1, 10: 3, 20: 5, 30: np.nan, 40: 7, 90: 9}
    expected = {-5: np.nan, 5: 2, 20: 5, 25: np.nan, 40: 7, 60: np.nan, 90: 9, 95: np.nan}
    found = onto_steps(np.array(list(given.values())), Times(np.array(list(given))), Times(np.array(list(expected))))
    np.testing.assert_array_equal(found, list(expected.values()))
