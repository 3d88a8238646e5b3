import numpy as np
import pandas as pd
import pytest
from small_series import hourly_times

from chd_toolbox.core import ChdError
from chd_toolbox.core.scenarios.replicate_statistics import departures, describe
from chd_toolbox.core.series.times import Times


def test_departures_wrap_the_last_period():
    five_days = Times(86_400 * np.arange(5))
    replicate = np.array([0.5, 1, 1, 1.3, 1])  # the periods' totals are 1.5, 2.3 and, with the first day again, 1.5
    found = departures(np.ones(5), replicate[:, None], five_days, period_hours=48, threshold_percent=10)
    assert found.underage[0] == pytest.approx(1.0)
    assert found.overage[0] == pytest.approx(0.3)
    assert found.under_per_year[0] == pytest.approx(2 * 365 / 6)


def test_a_period_longer_than_the_record_is_refused():
    with pytest.raises(ChdError, match="24 hours is longer than the record"):
        departures(np.ones(5), np.ones((5, 1)), hourly_times(5), period_hours=24, threshold_percent=5)


def test_the_description_matches_pandas():
    values = pd.Series(np.random.default_rng(0).random(200))
    found = describe(values.to_numpy()[:, None], hourly_times(200))
    assert {title: statistic.item() for title, statistic in found.items()} == pytest.approx(
        {
            "Minimum": values.min(),
            "First quartile": values.quantile(0.25),
            "Median": values.median(),
            "Third quartile": values.quantile(0.75),
            "Maximum": values.max(),
            "Mean": values.mean(),
            "Standard deviation": values.std(),
            "Coefficient of variation": values.std() / values.mean(),
            "Autocorrelation at 24 steps": values.autocorr(24),
        }
    )
