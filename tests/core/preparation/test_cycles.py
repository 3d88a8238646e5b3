import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sources import read_all
from weather import on_grid

from chd_toolbox.core import ChdError
from chd_toolbox.core.preparation import cycle_fit
from chd_toolbox.core.series.memory import Memory

STEPS_PER_DAY = 8


def test_cycles_match_least_squares_for_each_hour_also_with_gaps(year):
    found = read_all(year + 1e4, deseasonalise=True, memory_mb=16).values
    assert_array_equal(np.isnan(found), np.isnan(year))

    all_steps = np.arange(len(year))
    phase = 2 * np.pi * all_steps[:, None] / STEPS_PER_DAY / 365.2425 * [1, 2, 3]
    design = np.column_stack([np.ones(len(year)), np.cos(phase), np.sin(phase)])
    for row, col, step_of_day in np.ndindex(2, 2, STEPS_PER_DAY):
        series = year.values[:, row, col]
        steps = np.flatnonzero((all_steps % STEPS_PER_DAY == step_of_day) & ~np.isnan(series))
        weights = np.linalg.lstsq(design[steps], series[steps], rcond=None)[0]
        assert_allclose(found[steps, row, col], series[steps] - design[steps] @ weights, atol=1e-4)


@pytest.mark.parametrize(
    ("hours", "kept_share"), [(30, 1.0), (24 * 6, 1.0), (24 * 40, 1.0), (24 * 130, 0.2), (24 * 900, 0.03)]
)
def test_short_and_irregular_records_keep_their_weather(hours, kept_share):
    rng = np.random.default_rng(0)
    weather = on_grid(rng.standard_normal((hours, 5, 6)), np.arange(5), np.arange(6))
    weather = weather[rng.random(hours) < kept_share]
    cycle = 3 * np.sin(weather.time.dt.hour * np.pi / 12) * (2 + np.cos(weather.time.dt.dayofyear / 58.1))
    # Thirty hours cannot tell a daily cycle from the weather.
    data = weather + cycle if hours > 30 else weather
    found = read_all(data, deseasonalise=True).values
    assert np.corrcoef(found.ravel(), weather.values.ravel())[0, 1] > 0.85


def test_a_constant_or_a_pure_cycle_has_no_weather_left(year):
    year[:, 1, 0] = 0.1
    year[:, 1, 1] = np.sin(year.time.dt.hour)
    found = read_all(year.astype("f4"), deseasonalise=True).values
    assert not found[:, 1].any()


def test_a_short_series_in_a_long_record_is_not_overfitted():
    month = 24 * 30
    whole = np.random.default_rng(0).standard_normal(8760)
    short = np.where(np.arange(8760) < month, whole, np.nan)
    found = read_all(on_grid(np.column_stack([whole, short]), [0], [0, 1]), deseasonalise=True).values
    assert np.corrcoef(found[:month, 0].T)[0, 1] > 0.96


def test_a_fit_in_bands_of_rows_gives_the_same(year, monkeypatch):
    at_once = read_all(year[:400], deseasonalise=True).values
    monkeypatch.setattr(Memory, "sums_bytes", 1)
    assert_allclose(read_all(year[:400], deseasonalise=True).values, at_once, atol=1e-5)


def test_weights_that_do_not_fit_in_memory_are_refused(year, monkeypatch):
    monkeypatch.setattr(Memory, "chunk_bytes", 100)
    monkeypatch.setattr(cycle_fit, "OVERDRAFT_BYTES", 0)
    with pytest.raises(ChdError, match="needs more memory on this grid; set memory_mb="):
        read_all(year, deseasonalise=True)
