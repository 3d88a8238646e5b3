import numpy as np
import pytest
from numpy.testing import assert_allclose
from sources import read_all

from chd_toolbox.core import ChdError

OPTIONS = {"start": "2020-01-20 12:00", "end": "2020-11", "months": "nov-Feb, 6", "valid_min": 1, "valid_max": 24}


@pytest.fixture
def chosen(year):
    """What OPTIONS keep, according to xarray."""
    in_period = year.sel(time=slice("2020-01-20 12:00", "2020-11"))
    in_months = in_period[in_period.time.dt.month.isin([1, 2, 6, 11])]
    return in_months.where((in_months >= 1) & (in_months <= 24))


def test_the_period_and_the_valid_range_precede_the_conversion(year, chosen):
    found = read_all(year, convert="sqrt", **OPTIONS)
    assert_allclose(found.values, np.sqrt(chosen))
    assert found.source.units == "(m/s)^0.5"


def test_the_conversion_precedes_the_daily_values(year, chosen):
    days = (chosen**3).groupby(chosen.time.dt.floor("D"))
    means = read_all(year, convert="cube", aggregate="daily_mean", **OPTIONS)
    peaks = read_all(year, convert="cube", aggregate="daily_max", **OPTIONS)
    assert_allclose(means.values, days.mean())
    assert_allclose(peaks.values, days.max())
    assert peaks.source.units == "(m/s)^3"


def test_the_options_are_recorded(year):
    record = read_all(year, convert="cube", aggregate="daily_max", **OPTIONS).source.record
    assert record["months"] == "nov-Feb, 6"
    assert record["aggregate"] == "daily_max"
    assert record["valid_max"] == "24"


def test_the_square_root_of_a_zero_that_packing_left_negative_is_zero(year):
    year[5, 1, 1] = -1e-4
    assert read_all(year, convert="sqrt").values[5, 1, 1] == 0


def test_the_square_root_of_a_negative_value_is_refused(year):
    year[5, 1, 1] = -2
    with pytest.raises(ChdError, match="negative value -2; set valid_min=0"):
        read_all(year, convert="sqrt")
