import numpy as np
import pytest
from numpy.testing import assert_allclose
from sources import read_all

from chd_toolbox.core import ChdError


def test_period_range_conversion_and_daily_values_match_xarray(year):
    options = {"start": "2020-01-20 12:00", "end": "2020-11", "months": "nov-Feb, 6", "valid_min": 1, "valid_max": 24}
    chosen = year.sel(time=slice("2020-01-20 12:00", "2020-11"))
    chosen = chosen[chosen.time.dt.month.isin([1, 2, 6, 11])]
    chosen = chosen.where((chosen >= 1) & (chosen <= 24))
    assert_allclose(read_all(year, convert="sqrt", **options).values, np.sqrt(chosen))
    days = (chosen**3).groupby(chosen.time.dt.floor("D"))
    assert_allclose(read_all(year, convert="cube", aggregate="daily_mean", **options).values, days.mean())
    peaks = read_all(year, convert="cube", aggregate="daily_max", **options)
    assert_allclose(peaks.values, days.max())
    assert {"months": "nov-Feb, 6", "aggregate": "daily_max", "valid_max": "24"}.items() <= peaks.source.record.items()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"start": "01/02/2020"}, "Cannot read start="),
        ({"start": "2031"}, r"leave no step .*2020-01-01"),
        ({"months": "13"}, "Cannot read months="),
        ({"hub_height": 100}, 'hub_height= works only with convert="wind_cf"'),
        ({"hub_height": 100, "convert": "wind_cf"}, "set data_height="),
        ({"convert": "clearness"}, "needs irradiance"),
        ({"convert": "clearness", "units": "J/m2"}, "set accumulation_hours="),
    ],
)
def test_wrong_preparations(year, options, message):
    with pytest.raises(ChdError, match=message):
        read_all(year, **options)
