import numpy as np
import pandas as pd
from gis import Log, run
from made_up_sunlight import sky
from numpy.testing import assert_allclose
from weather import saved


def test_extracted_running_totals_are_each_hours_own(tmp_path):
    weather = sky()
    stamps = weather.stamps(first_hour=25)[:216]
    joules = 3600 * weather.means(stamps, -1, 0)
    totals = weather.on_grid(stamps, joules.reshape(-1, 24).cumsum(axis=1).ravel(), "J m**-2")
    result = run("chd:extract", INPUT=saved(totals, tmp_path / "a.nc"), ORIGIN="5,52", OUTPUT=str(tmp_path / "a.csv"))
    assert_allclose(pd.read_csv(result["OUTPUT"]).iloc[:, 1], joules, rtol=1e-4, atol=5)


def test_wind_statistics_warn_of_a_row_of_nines(tmp_path):
    speeds = 7 * np.random.default_rng(0).weibull(2, 72)
    speeds[[5, 40]] = 999.9
    pd.DataFrame({"A": speeds}, pd.date_range("2021-03-01", periods=72, freq="60min")).to_csv(tmp_path / "a.csv")
    log = Log()
    run("chd:windstats", log, INPUT=str(tmp_path / "a.csv"), OUTPUT="memory:")
    assert log.text.count("holds 999.9") == 1
