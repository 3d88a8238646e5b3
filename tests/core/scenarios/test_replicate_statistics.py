import numpy as np
import pytest

from chd_toolbox.core.scenarios.bootstrap import departures
from chd_toolbox.core.series.times import Times


def test_departures_wrap_the_last_period():
    found = departures(np.ones(5), np.array([[0.5, 1, 1, 1.3, 1]]).T, Times(86_400 * np.arange(5)), 48, 10)
    assert (found.underage[0], found.overage[0], found.under_per_year[0]) == pytest.approx((1.0, 0.3, 2 * 365 / 6))
