import shutil

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from sources import QUIET, read_all
from weather import on_grid, real

from chd_toolbox.core import ChdError, Extent, Progress, chd_map, chd_points, read_series, write_demo
from chd_toolbox.core.preparation.wind import generic_turbine, stated_height_m
from chd_toolbox.core.series.memory import Memory

BERLIN = "grids/era5_packed_berlin_wind_solar.nc"


@pytest.fixture
def year(monkeypatch):
    monkeypatch.setattr(Memory, "slab_steps", lambda *_: 37)
    rng = np.random.default_rng(0)
    data = on_grid(rng.uniform(0, 25, (2900, 2, 2)), [50, 51], [0, 1], "u", "180min").rename("speed")
    data[:, 0, 0] = data[:, 0, 0].where(rng.random(2900) > 0.4)
    return data.assign_attrs(units="m/s")


def warnings_of(work, *arguments, **options):
    said = []
    work(*arguments, progress=Progress(warn=said.append), **options)
    return "\n".join(said)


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


@pytest.mark.parametrize(
    ("name", "height"),
    [
        ("u10", 10),
        ("U50M", 50),
        ("x_wind_10m", 10),
        ("wnd100m", 100),
        ("a 100 metre U wind", 100),
        ("wind_speed_ms", None),
    ],
)
def test_heights_in_names(name, height):
    assert stated_height_m(name) == height


def test_hub_height_units_and_the_warning_for_low_wind(year):
    low = year.rename("si10")
    scaled = read_all(low, convert="wind_cf", hub_height=120, units="km/h").values
    assert_allclose(scaled, generic_turbine(year.values / 3.6 * 12**0.143))
    assert "set `HUB_HEIGHT`" in warnings_of(read_all, low, convert="wind_cf")
    assert not warnings_of(read_all, low, convert="wind_cf", hub_height=120)


def test_a_real_power_curve(year):
    path = real("tables/v52_power_curve.csv")
    speed, power = pd.read_csv(path, lineterminator="\r").values.T
    assert_allclose(
        read_all(year, convert="wind_cf", power_curve=path).values, np.interp(year, speed, power / power.max())
    )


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


def test_the_demos_solar_has_a_chd_once_prepared(tmp_path):
    write_demo(tmp_path / "a.nc", extent=Extent(45, 58, 0, 20), steps=1500, step_hours=5)
    solar = xr.load_dataset(tmp_path / "a.nc").solarCF
    assert "deseasonalise=" in warnings_of(chd_points, solar, [(52, 10)], method="exact")
    assert chd_map(solar, progress=QUIET).chd_km.isnull().all()
    assert not warnings_of(chd_points, solar, [(52, 10)], deseasonalise=True)
    mapped = chd_map(solar, deseasonalise=True).chd_km
    assert mapped.notnull().all() and 200 < mapped.median() < 450
    assert mapped.sel(lat=52, lon=10) == pytest.approx(
        chd_points(solar, [(52, 10)], method="exact", deseasonalise=True).chd_km.item(), abs=0.05
    )


def test_raw_solar_is_recognised_by_its_nights_whatever_its_name(tmp_path):
    for kind, is_solar in (("solar", True), ("wind", False)):
        shutil.copyfile(real(f"tables/europe_{kind}_cf_2016.csv"), tmp_path / "a.csv")
        said = warnings_of(chd_points, tmp_path / "a.csv", sites=real("tables/europe_points.csv"))
        assert ("raw solar" in said) == is_solar


def test_a_power_curves_columns_are_found_by_name(year, tmp_path):
    (tmp_path / "a.csv").write_text("No,Ct,Wind speed (m/s),Power (kW)\n1,0.9,3,0\n2,0.8,13,2000\n3,0.1,25,2000\n")
    assert_allclose(
        read_all(year, convert="wind_cf", power_curve=tmp_path / "a.csv").values, ((year - 3) / 10).clip(0, 1)
    )
    (tmp_path / "a.csv").write_text("v,small,large\n3,0,0\n13,900,2000\n")
    with pytest.raises(ChdError, match="keep only wind speed and power"):
        read_all(year, convert="wind_cf", power_curve=tmp_path / "a.csv")


def test_a_short_series_in_a_long_record_is_not_overfitted():
    noise = np.random.default_rng(0).standard_normal(8760)
    found = read_all(
        on_grid(np.column_stack([noise, np.where(np.arange(8760) < 24 * 30, noise, np.nan)]), [0], [0, 1]),
        deseasonalise=True,
    )
    assert np.corrcoef(found.values[: 24 * 30, 0].T)[0, 1] > 0.96
