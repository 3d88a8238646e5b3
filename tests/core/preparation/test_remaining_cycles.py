import numpy as np
import pytest
from made_up_sunlight import sky
from preparing import warnings_of
from scipy.ndimage import gaussian_filter1d
from sources import QUIET, read_all
from weather import HARMONIE, on_grid, real

from chd_toolbox.core.preparation import value_sample
from chd_toolbox.core.preparation.opening import open_source
from chd_toolbox.core.preparation.remaining_cycles import cycle_share, warn_if_cycles_remain
from chd_toolbox.core.reading.options import Reading

HOURS = np.arange(8760)
WEATHER = gaussian_filter1d(np.random.default_rng(0).standard_normal((HOURS.size, 3)), 6, axis=0)
WEATHER /= WEATHER.std(axis=0)


def said_of(data, **options):
    with open_source(data, Reading(**options), QUIET) as source:
        return warnings_of(warn_if_cycles_remain, source)


def with_cycle(share, period_hours):
    cycle = np.sqrt(2 * share) * np.cos(2 * np.pi * HOURS / period_hours)
    return on_grid(8 + np.sqrt(1 - share) * WEATHER + cycle[:, None], [50], [0, 1, 2])


@pytest.mark.parametrize("period_hours", [24, 8766])
@pytest.mark.parametrize("few_chunks", [0, 10**6], ids=["sampled", "whole"])
def test_the_share_is_that_of_the_variance(monkeypatch, period_hours, few_chunks):
    monkeypatch.setattr(value_sample, "_FEW_CHUNKS", few_chunks)
    for share in (0, 0.5):
        assert cycle_share(read_all(with_cycle(share, period_hours)).source, QUIET) == pytest.approx(share, abs=0.08)


def test_a_strong_cycle_draws_a_warning_until_it_is_removed():
    assert "set `DESEASONALISE=true`" in said_of(with_cycle(0.6, 24))
    assert not said_of(with_cycle(0.6, 24), deseasonalise=True)
    assert not said_of(with_cycle(0.25, 24))


def test_a_few_weeks_of_weather_are_no_yearly_cycle():
    assert not said_of(with_cycle(0.9, 1000)[:500])


def test_clearness_that_sinks_with_the_sun_draws_a_warning():
    weather = sky(days=30)
    stamps = weather.stamps()
    watts = weather.means(stamps, -1, 0)
    through_more_air = (weather.means(stamps, -1, 0, "above") / 1000) ** 0.4
    assert not said_of(weather.on_grid(stamps, watts, "W/m2"), convert="clearness")
    assert "cycles" in said_of(weather.on_grid(stamps, watts * through_more_air, "W/m2"), convert="clearness")


def test_real_wind_draws_none_and_real_clearness_does():
    berlin = real("grids/era5_packed_berlin_wind_solar.nc")
    assert not said_of(real(HARMONIE), variable="u10,v10")
    assert not said_of(berlin, variable="u100,v100", convert="wind_cf")
    assert "cycles" in said_of(berlin, variable="ssrd", convert="clearness")
