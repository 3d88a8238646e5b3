import numpy as np
import pandas as pd
import pytest
import xarray as xr
from made_up_sunlight import run_on, sky, with_bounds
from numpy.testing import assert_allclose
from weather import real, saved

from chd_toolbox.core import ChdError, correlogram

SPRING = sky()
SUMMER = sky("2020-05-31", days=94)
HOUR = pd.Timedelta(hours=1)
BERLIN = "grids/era5_packed_berlin_wind_solar.nc"


def assert_is_true_clearness(run, expected, text):
    is_given = ~np.isnan(run.values)
    assert is_given.mean() > 0.2
    assert_allclose(run.values[is_given], expected[is_given], rtol=0.06)
    assert f"covers {text}" in run.log
    assert not run.warnings


def hourly_watts(weather=SPRING):
    stamps = weather.stamps()
    return weather.on_grid(stamps, weather.means(stamps, -1, 0), "W m-2")


@pytest.mark.parametrize(
    ("step", "first_hour", "period", "units", "per_watt", "text"),
    [
        (1, 24, (-1, 0), "W m-2", 1, "the hour before"),
        (1, 24, (0, 1), "W m-2", 1, "the hour after"),
        (1, 24.5, (-0.5, 0.5), "W m-2", 1, "the hour around"),
        (1, 24, (-1 / 6, 1 / 6), "W m-2", 1, "the instant"),
        (0.5, 24, (-0.5, 0), "W m-2", 1, "the 30 minutes before"),
        (1, 24, (0, 1), "Wh/m2", 1, "the hour after"),
        (3, 24, (-1, 0), "J m-2", 3600, "the hour before"),
        (3, 24, (-3, 0), "J m-2", 3 * 3600, "the 3 hours before"),
        (3, 25.5, (-1.5, 1.5), "W m-2", 1, "the 3 hours around"),
        (6, 24, (-6, 0), "W m-2", 1, "the 6 hours before"),
        (24, 24, (0, 24), "MJ m-2", 0.0864, "its day,"),
        (24, 36, (-12, 12), "W m-2", 1, "its day,"),
        (24, 24, (0, 24), "J m-2", 3600, "its day, as a mean of sums over 1 hour"),
        (24, 36, (-1, 0), "J m-2", 3600, "the hour before"),
    ],
)
def test_the_values_tell_what_they_cover(step, first_hour, period, units, per_watt, text):
    stamps = SPRING.stamps(step, first_hour)
    data = SPRING.on_grid(stamps, per_watt * SPRING.means(stamps, *period), units)
    assert_is_true_clearness(run_on(data, convert="clearness"), SPRING.clearness(stamps, *period), text)


@pytest.mark.parametrize("seed", range(12))
def test_the_side_of_the_stamp_is_found_anywhere_in_any_season(seed):
    rng = np.random.default_rng(seed)
    weather = sky(f"2020-{seed + 1:02}-05", 8, rng.uniform(-50, 50), rng.uniform(-180, 180), seed)
    period, text = [((-1, 0), "the hour before"), ((0, 1), "the hour after")][seed % 2]
    stamps = weather.stamps()
    run = run_on(weather.on_grid(stamps, weather.means(stamps, *period), "W/m2"), convert="clearness")
    assert_is_true_clearness(run, weather.clearness(stamps, *period), text)


def test_hourly_mean_watts_give_what_their_sums_give(tmp_path, reader):
    watts = hourly_watts()
    joules = (3600 * watts).assign_attrs(units="J m**-2")
    found, control = (
        run_on(saved(data, tmp_path / f"{name}.nc"), convert="clearness", reader=reader).values
        for name, data in (("watts", watts), ("joules", joules))
    )
    assert_allclose(found, control, rtol=1e-5)


@pytest.mark.parametrize(("units", "seconds"), [("W m-2", 1), ("J m-2", 86_400), ("J m-2", 3600), ("J m-2", None)])
def test_monthly_values_cover_their_month(units, seconds):
    months = pd.date_range("2020-06-01", periods=3, freq="MS")
    hours = 24 * months.days_in_month.to_numpy()
    watts = SUMMER.means(months, 0, hours)
    run = run_on(SUMMER.on_grid(months, watts * (seconds or 3600 * hours), units), convert="clearness")
    assert_is_true_clearness(run, SUMMER.clearness(months, 0, hours), "its month")


@pytest.mark.parametrize("hours", [None, 1])
def test_daily_means_of_hourly_sums(tmp_path, reader, hours):
    days = SPRING.stamps(24)
    path = saved(SPRING.on_grid(days, 3600 * SPRING.means(days, 0, 24), "J m**-2"), tmp_path / "a.nc")
    run = run_on(path, convert="clearness", accumulation_hours=hours, reader=reader)
    assert_is_true_clearness(run, SPRING.clearness(days, 0, 24), "its day, as a mean")


def test_bounds_decide_where_the_record_is_too_short_to_tell(tmp_path, reader):
    noon = SPRING.stamps()[10:13]
    data = SPRING.on_grid(noon, SPRING.means(noon, 0, 1), "W m-2")
    assert "set `ACCUMULATION_HOURS`" in run_on(data, convert="clearness").warnings

    path = saved(with_bounds(data, noon, noon + HOUR, "mean"), tmp_path / "a.nc")
    run = run_on(path, convert="clearness", reader=reader)
    assert_is_true_clearness(run, SPRING.clearness(noon, 0, 1), "the hour after its time, according to")


def test_stale_statements_are_overruled():
    data = hourly_watts()
    stamps = data.indexes["time"]
    expected = SPRING.clearness(stamps, -1, 0)
    for stale in (data.assign_attrs(cell_methods="time: point"), with_bounds(data, stamps, stamps + HOUR, "mean")):
        run = run_on(stale, convert="clearness")
        assert_is_true_clearness(run, expected, "the hour before")
        assert "and against" in run.log


def test_the_user_overrules_the_values_and_is_warned():
    run = run_on(hourly_watts(), convert="clearness", accumulation_hours=0)
    assert "covers the instant of its time, as `ACCUMULATION_HOURS` says" in run.log
    assert "Check `ACCUMULATION_HOURS`" in run.warnings


def test_a_short_selection_is_judged_by_the_whole_record():
    run = run_on(hourly_watts(), convert="clearness", start="2020-04-12 10:00", end="2020-04-12 12:00")
    assert "the hour before" in run.log


def test_the_midnight_sun_has_no_dawn_but_still_tells():
    arctic = sky("2020-06-01", 30, lat=75)
    run = run_on(hourly_watts(arctic), convert="clearness")
    assert_allclose(run.values, arctic.clearness(arctic.stamps(), -1, 0), rtol=0.06)


def test_the_polar_night_has_no_clearness_and_no_warning():
    run = run_on(hourly_watts(sky("2020-12-10", lat=80)), convert="clearness")
    assert np.isnan(run.values).all()
    assert not run.warnings


@pytest.mark.parametrize(("hours", "side"), [(1, "ahead of"), (5.5, "ahead of"), (-7, "behind")])
def test_local_times_are_refused(hours, side):
    stamps = SPRING.stamps()
    table = pd.DataFrame({"A": SPRING.means(stamps, -1, 0)}, stamps + hours * HOUR)
    with pytest.raises(ChdError, match=f"{side} the sun, as at A .* set time_zone="):
        run_on(table, convert="clearness", units="W/m2", sites={"A": (SPRING.lat, SPRING.lon)})


def test_one_station_in_another_zone_is_named_and_one_without_a_place_does_no_harm():
    stamps = SPRING.stamps()
    table = pd.DataFrame(dict.fromkeys("ABCDE", SPRING.means(stamps, -1, 0)), stamps)
    options = {"convert": "clearness", "units": "W/m2", "sites": dict.fromkeys("ABCD", (SPRING.lat, SPRING.lon))}
    assert "the hour before" in run_on(table, **options).log
    with pytest.raises(ChdError, match="as at C "):
        run_on(table.assign(C=table.C.shift(2)), **options)


def test_a_hill_to_the_east_is_not_a_time_zone():
    data = hourly_watts()
    shaded = data.where(data.time.dt.hour > 7, 0.3 * data)
    assert "the hour before" in run_on(shaded, convert="clearness").log


def test_units_that_are_far_too_small_draw_a_warning():
    assert "check `UNITS`" in run_on((hourly_watts() / 100).assign_attrs(units="W/m2"), convert="clearness").warnings


@pytest.mark.parametrize(
    ("name", "text"), [(BERLIN, "hour before"), ("grids/sarah_irradiance_with_gaps.nc", "instant")]
)
def test_real_files(name, text):
    run = run_on(real(name), variable="ssrd" if name == BERLIN else "", convert="clearness")
    assert f"covers the {text}" in run.log
    assert not run.warnings


def test_real_hourly_means_of_regions():
    regions = xr.load_dataset(real("tables/era5_regions_2015_2018.nc")).isel(time=slice(8760))
    table = regions.ssrd.T.to_pandas().set_axis(regions.station_name.values, axis=1)
    sites = dict(zip(table.columns, zip(regions.lat.values.tolist(), regions.lon.values.tolist())))
    with pytest.warns(UserWarning, match="cycles make up about 2.%"):
        found = correlogram(table, sites=sites, units="W/m2", convert="clearness")
    assert 450 < found.chd_km < 650  # taken as instants, they give about 1,000


@pytest.mark.parametrize(
    ("lon", "period", "units", "per_watt", "text"),
    [(5, (-12, 0), "J m-2", 12 * 3600, "the hours since 00:00 UTC"), (78, (-1 / 6, 1 / 6), "W m-2", 1, "the instant")],
)
def test_one_time_of_each_day_is_not_silently_the_whole_day(lon, period, units, per_watt, text):
    weather = sky("2020-05-01", 20, lat=20, lon=lon)
    noons = weather.stamps(24, 36)
    run = run_on(weather.on_grid(noons, per_watt * weather.means(noons, *period), units), convert="clearness")
    assert_allclose(run.values, weather.clearness(noons, *period), rtol=0.06)
    assert f"cover {text}" in run.warnings
    assert "`ACCUMULATION_HOURS=24`" in run.warnings


def test_monthly_means_may_be_stamped_at_any_hour():
    weather = sky("2020-05-31", days=94, lon=130)
    months = pd.date_range("2020-06-01", periods=3, freq="MS")
    hours = 24 * months.days_in_month.to_numpy()
    data = weather.on_grid(months + 6 * HOUR, 86_400 * weather.means(months, 0, hours), "J m-2")
    assert_is_true_clearness(run_on(data, convert="clearness"), weather.clearness(months, 0, hours), "its month")


def test_daily_means_of_running_totals_draw_a_warning_and_daily_sums_do_not():
    days = SUMMER.stamps(24)
    totals = [3600 * hours * SUMMER.means(days, 0, hours) for hours in range(1, 25)]
    means = SUMMER.on_grid(days, np.mean(totals, axis=0), "J m-2")
    assert "means of running totals" in run_on(means, convert="clearness").warnings
    assert not run_on(SUMMER.on_grid(days, totals[-1], "J m-2"), convert="clearness").warnings


@pytest.mark.parametrize("day_count", [30, 1])
def test_monthly_means_by_hour_are_told_from_the_first_days_of_months(day_count):
    autumn = sky("2020-08-31", days=94)
    stamps = autumn.stamps()
    stamps = stamps[(stamps.day == 1) & (stamps.month < 12)]
    above = np.mean([autumn.means(stamps + 24 * day * HOUR, -1, 0, "above") for day in range(day_count)], axis=0)
    run = run_on(autumn.on_grid(stamps, 0.5 * 3600 * above, "J m-2"), convert="clearness")
    assert_is_true_clearness(run, np.full(stamps.size, 0.5), "the hour before")
