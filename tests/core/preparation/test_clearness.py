import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from preparing import sunlight_above
from sources import read_all
from weather import on_grid, real

from chd_toolbox.core import ChdError, read_series

BERLIN = "grids/era5_packed_berlin_wind_solar.nc"
LAT, LON = 52.6, 13.1
#: The share of the sunlight that the made-up sky lets through, and so its clearness index at all times.
TRANSMITTED = 0.6
JUNE_HOURS = pd.date_range("2017-06-18", periods=96, freq="60min")


def series_at(times, values, units):
    return on_grid(values, [LAT], [LON], "ssrd").assign_coords(time=times).assign_attrs(units=units)


def mean_irradiance(ends, minutes):
    """On the ground, over the minutes before each of the ends."""
    offsets = pd.to_timedelta(np.arange(2.5, minutes, 5), unit="min")
    return TRANSMITTED * np.mean([sunlight_above(ends - offset, LAT, LON) for offset in offsets], axis=0)


def clearness_of(data, **options):
    return read_all(data, convert="clearness", **options).values[:, 0, 0]


def assert_is_transmitted_by_day(found, irradiance):
    """The index is missing under a tenth of the solar constant, which is 136 W/m²."""
    above = irradiance / TRANSMITTED
    assert_allclose(found[above > 145], TRANSMITTED, rtol=0.02)
    assert np.isnan(found[above < 127]).all()


def test_irradiance_holds_at_its_instant():
    irradiance = TRANSMITTED * sunlight_above(JUNE_HOURS, LAT, LON)
    assert_is_transmitted_by_day(clearness_of(series_at(JUNE_HOURS, irradiance, "W m-2")), irradiance)


@pytest.mark.parametrize(("units", "per_watt"), [("J m**-2", 3600), ("Wh/m2", 1)])
def test_a_sum_covers_the_hour_before_its_time(units, per_watt):
    irradiance = mean_irradiance(JUNE_HOURS, 60)
    assert_is_transmitted_by_day(clearness_of(series_at(JUNE_HOURS, irradiance * per_watt, units)), irradiance)


@pytest.mark.parametrize("hours", [1, 3])
def test_sums_at_longer_steps_cover_the_hours_that_the_user_states(hours):
    times = JUNE_HOURS[::3]
    irradiance = mean_irradiance(times, 60 * hours)
    found = clearness_of(series_at(times, irradiance * hours, "Wh/m2"), accumulation_hours=hours)
    assert_is_transmitted_by_day(found, irradiance)


def test_daily_irradiance_is_the_days_mean_even_in_winter():
    days = pd.date_range("2017-12-15", periods=10, freq="D")
    irradiance = mean_irradiance(days + pd.Timedelta(days=1), 24 * 60)
    assert_allclose(clearness_of(series_at(days, irradiance, "W/m2")), TRANSMITTED, rtol=0.02)


def test_a_models_calendar_gets_the_sun_of_the_same_season():
    irradiance = TRANSMITTED * sunlight_above(JUNE_HOURS, LAT, LON)
    data = series_at(JUNE_HOURS, irradiance, "W/m2")
    data["time"] = ("time", np.arange(96), {"units": "hours since 2090-06-18", "calendar": "360_day"})
    assert_is_transmitted_by_day(clearness_of(data), irradiance)


@pytest.mark.parametrize(("units", "message"), [("m/s", "needs irradiance"), ("J/m2", "set accumulation_hours=")])
def test_other_units_and_sums_of_unknown_length_are_refused(year, units, message):
    with pytest.raises(ChdError, match=message):
        clearness_of(year, units=units)


def test_a_table_without_places_is_refused(tmp_path):
    (tmp_path / "a.csv").write_text("time,ghi\n2020-06-01 11:00,500\n2020-06-01 12:00,600\n")
    with pytest.raises(ChdError, match=r"needs to know where a\.csv was measured; set sites="):
        clearness_of(tmp_path / "a.csv", units="W/m2")


def test_real_accumulated_sunlight():
    found = read_series(real(BERLIN), [(LAT, LON)], variable="ssrd", convert="clearness")[:, 0]
    joules = xr.load_dataset(real(BERLIN)).ssrd[:, 0, 0]
    # At the June solstice, from 11 to 12 UTC: 1361 W/m² at 1.0163 au, on hour angles of -2.4° to 12.6°.
    lat = np.radians(LAT)
    tilt = np.radians(23.43)
    hour_angles = np.radians(np.linspace(-2.4, 12.6))
    above = 1361 / 1.0163**2 * np.mean(np.sin(lat) * np.sin(tilt) + np.cos(lat) * np.cos(tilt) * np.cos(hour_angles))
    noon = {"time": "2017-06-21 12:00"}
    assert found.sel(noon) == pytest.approx(joules.sel(noon) / 3600 / above, rel=2e-3)
    assert 0.5 < found.isnull().mean() < 0.6
    assert 0.7 < found.max() < 0.85
    # With the hour's sun misplaced by half an hour, these would differ by a third.
    summer = found.sel(time=slice("2017-05", "2017-07")).groupby("time.hour").mean()
    assert summer[6] == pytest.approx(summer[17], rel=0.15)


def test_real_irradiance():
    values = read_all(real("grids/sarah_irradiance_with_gaps.nc"), convert="clearness").values
    assert np.isnan(values[:16]).all()
    assert 0.55 < np.nanmax(values) < 0.85
