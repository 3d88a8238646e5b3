import numpy as np
import pytest
import xarray as xr
from sources import read_all
from weather import real

from chd_toolbox.core import ChdError, read_series

BERLIN = "grids/era5_packed_berlin_wind_solar.nc"


def test_clearness_of_real_accumulated_sunlight():
    found = read_series(real(BERLIN), [(52.6, 13.1)], variable="ssrd", convert="clearness")[:, 0]
    joules = xr.load_dataset(real(BERLIN)).ssrd[:, 0, 0]
    # At the June solstice, from 11 to 12 UTC: 1361 W/m² at 1.0163 au, on hour angles of -2.4° to 12.6°.
    lat, tilt, hours = np.radians(52.6), np.radians(23.43), np.radians(np.linspace(-2.4, 12.6))
    above = 1361 / 1.0163**2 * np.mean(np.sin(lat) * np.sin(tilt) + np.cos(lat) * np.cos(tilt) * np.cos(hours))
    noon = {"time": "2017-06-21 12:00"}
    assert found.sel(noon) == pytest.approx(joules.sel(noon) / 3600 / above, rel=2e-3)
    assert 0.5 < found.isnull().mean() < 0.6 and 0.7 < found.max() < 0.85
    # With the hour's sun misplaced by half an hour, these would differ by a third.
    summer = found.sel(time=slice("2017-05", "2017-07")).groupby("time.hour").mean()
    assert summer[6] == pytest.approx(summer[17], rel=0.15)


def test_clearness_of_real_irradiance_and_of_running_totals():
    values = read_all(real("grids/sarah_irradiance_with_gaps.nc"), convert="clearness").values
    assert np.isnan(values[:16]).all() and 0.55 < np.nanmax(values) < 0.85
    sums = xr.load_dataset(real(BERLIN)).ssrd[3600:3840]
    with pytest.raises(ChdError, match="running totals"):
        read_all(
            sums.copy(data=sums.values.reshape(10, 24, 2, 3).cumsum(axis=1).reshape(sums.shape)), convert="clearness"
        )
