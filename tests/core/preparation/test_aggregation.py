import numpy as np
import pandas as pd
from numpy.testing import assert_allclose
from sources import read_all


def test_the_hourly_mean_aligns_stations_that_report_at_their_own_minutes():
    rng = np.random.default_rng(0)
    hours = pd.date_range("2021-03-01", periods=100, freq="60min")
    minutes = {"AAA": [53], "BBB": [0, 15, 35, 55]}
    reports = {}
    for name, own_minutes in minutes.items():
        times = sorted(hour + pd.Timedelta(minutes=minute) for hour in hours for minute in own_minutes)
        reports[name] = pd.Series(rng.uniform(0, 20, len(times)), times)
    table = pd.DataFrame(reports)

    found = read_all(table, aggregate="hourly_mean")
    assert_allclose(found.values[:, 0], table.resample("60min").mean())
    assert found.source.times.text(0) == "2021-03-01 00:00:00"
