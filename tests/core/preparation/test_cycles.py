import numpy as np
import pytest
from numpy.testing import assert_allclose
from sources import read_all
from weather import on_grid


def test_cycles_match_least_squares_for_each_hour_also_with_gaps(year):
    found = read_all(year + 1e4, deseasonalise=True, memory_mb=16).values
    phase = 2 * np.pi * np.arange(2900)[:, None] / 8 / 365.2425 * [1, 2, 3]
    design = np.column_stack([np.ones(2900), np.cos(phase), np.sin(phase)])
    for row, col, hour in np.ndindex(2, 2, 8):
        series = year.values[:, row, col]
        steps = np.flatnonzero((np.arange(2900) % 8 == hour) & ~np.isnan(series))
        fitted = design[steps] @ np.linalg.lstsq(design[steps], series[steps], rcond=None)[0]
        assert_allclose(found[steps, row, col], series[steps] - fitted, atol=1e-4)
    assert (np.isnan(found) == np.isnan(year)).all()


@pytest.mark.parametrize(
    ("hours", "kept"), [(30, 1.0), (24 * 6, 1.0), (24 * 40, 1.0), (24 * 130, 0.2), (24 * 900, 0.03)]
)
def test_short_and_irregular_records_keep_their_weather(hours, kept):
    rng = np.random.default_rng(0)
    weather = on_grid(rng.standard_normal((hours, 5, 6)), np.arange(5), np.arange(6))[rng.random(hours) < kept]
    cycle = 3 * np.sin(weather.time.dt.hour * np.pi / 12) * (2 + np.cos(weather.time.dt.dayofyear / 58.1))
    found = read_all(weather + cycle if hours > 30 else weather, deseasonalise=True).values
    assert np.corrcoef(found.ravel(), weather.values.ravel())[0, 1] > 0.85


def test_a_constant_or_a_pure_cycle_has_no_weather_left(year):
    year[:, 1, 0], year[:, 1, 1] = 0.1, np.sin(year.time.dt.hour)
    assert not read_all(year.astype("f4"), deseasonalise=True).values[:, 1].any()


def test_a_short_series_in_a_long_record_is_not_overfitted():
    noise = np.random.default_rng(0).standard_normal(8760)
    found = read_all(
        on_grid(np.column_stack([noise, np.where(np.arange(8760) < 24 * 30, noise, np.nan)]), [0], [0, 1]),
        deseasonalise=True,
    )
    assert np.corrcoef(found.values[: 24 * 30, 0].T)[0, 1] > 0.96
