import numpy as np
import pandas as pd
import pytest
import xarray as xr
from made_up_sunlight import run_on, sky, with_bounds
from numpy.testing import assert_allclose, assert_array_equal
from sources import read_all
from weather import real, saved

from chd_toolbox.core import ChdError
from chd_toolbox.core.series.memory import Memory

SPRING = sky()
STAMPS = SPRING.stamps(first_hour=25)
JOULES = 3600 * SPRING.means(STAMPS, -1, 0)
HOUR = pd.Timedelta(hours=1)


def starts_of(stamps, cycle_hours, first_hour=0):
    """When the total at each stamp began."""
    return (stamps - (1 + first_hour) * HOUR).floor(f"{60 * cycle_hours}min") + first_hour * HOUR


def totals_of(amounts, stamps=STAMPS, cycle_hours=24, first_hour=0):
    return pd.Series(amounts).groupby(starts_of(stamps, cycle_hours, first_hour)).cumsum().to_numpy()


DAILY = SPRING.on_grid(STAMPS, totals_of(JOULES), "J m**-2")


@pytest.fixture(autouse=True)
def short_slabs(monkeypatch):
    monkeypatch.setattr(Memory, "slab_steps", lambda *_: 37)


def test_packed_daily_totals_are_differenced_without_any_conversion(tmp_path, reader):
    packing = {"ssrd": {"dtype": "i2", "scale_factor": 500.0, "add_offset": 1.5e7, "_FillValue": -32767}}
    run = run_on(saved(DAILY, tmp_path / "a.nc", encoding=packing), reader=reader)
    assert_allclose(run.values, JOULES, atol=600)
    assert "running totals that start again every day" in run.log
    assert not run.warnings


@pytest.mark.parametrize("seed", range(15))
def test_totals_of_any_rhythm_at_any_place(seed):
    rng = np.random.default_rng(seed)
    weather = sky(f"2020-{seed % 12 + 1:02}-05", 12, rng.uniform(-55, 55), rng.uniform(-180, 180), seed)
    stamps = weather.stamps(first_hour=25)
    joules = 3600 * weather.means(stamps, -1, 0)
    cycle = [(24, 0), (12, 6), (6, 0), (48, 12), (10**6, 0)][seed % 5]
    noisy = totals_of(joules, stamps, *cycle) + rng.uniform(0, 300, stamps.size)
    found = run_on(weather.on_grid(stamps, noisy, "J m-2")).values
    assert_allclose(found[1:], joules[1:], atol=600)
    assert (found[1:] >= 0).all()


@pytest.mark.parametrize("step", [3, 6])
@pytest.mark.parametrize("lon", [5, 135, -100])
def test_totals_at_longer_steps_give_the_sums_over_those(step, lon):
    weather = sky(lon=lon)
    totals = weather.on_grid(STAMPS, totals_of(3600 * weather.means(STAMPS, -1, 0)), "J m-2")[step - 1 :: step]
    assert_allclose(run_on(totals).values, 3600 * step * weather.means(totals.indexes["time"], -step, 0), atol=1)


def test_totals_under_the_midnight_sun():
    arctic = sky("2020-06-10", lat=78)
    stamps = arctic.stamps(first_hour=25)
    joules = 3600 * arctic.means(stamps, -1, 0)
    assert_allclose(run_on(arctic.on_grid(stamps, totals_of(joules, stamps), "J m-2")).values, joules)


def test_totals_are_found_where_the_middle_of_the_grid_is_sea():
    land = DAILY.isel(lat=[0] * 5).assign_coords(lat=SPRING.lat + np.arange(5) / 100)
    assert_allclose(run_on(land.where(land.lat == SPRING.lat)).values, JOULES, atol=1)


def test_the_step_after_a_gap_is_missing():
    is_kept = np.arange(STAMPS.size) % 50 != 35
    expected = np.where(np.roll(is_kept, 1) | (STAMPS.hour == 1), JOULES, np.nan)
    assert_allclose(run_on(DAILY[is_kept]).values, expected[is_kept], atol=1)


def test_a_period_that_starts_at_noon_keeps_its_first_amount():
    found = run_on(DAILY, start="2020-04-13 12:00", end="2020-04-15 09:00").values
    assert_allclose(found, pd.Series(JOULES, STAMPS)["2020-04-13 12:00":"2020-04-15 09:00"], atol=1)


def test_a_forecast_without_its_first_hours_has_no_amount_at_its_start():
    late = (
        pd.Series(JOULES, STAMPS).rolling(6, min_periods=1).sum().groupby(starts_of(STAMPS, 24, 12)).transform("first")
    )
    first = pd.Series(JOULES).groupby(starts_of(STAMPS, 24, 12)).transform("first").to_numpy()
    totals = totals_of(JOULES, STAMPS, 24, 12) - first + late.to_numpy()
    found = run_on(SPRING.on_grid(STAMPS, totals, "J m-2")).values
    assert_allclose(found[1:], np.where(STAMPS.hour == 13, np.nan, JOULES)[1:], atol=1)


def test_totals_whose_bounds_claim_one_hour_are_still_differenced():
    run = run_on(with_bounds(DAILY, STAMPS - HOUR, STAMPS, "sum"), convert="clearness")
    control = run_on(SPRING.on_grid(STAMPS, JOULES, "J m-2"), convert="clearness")
    assert_allclose(run.values, control.values, rtol=1e-6)


def test_sums_whose_bounds_claim_totals_are_left_alone():
    run = run_on(with_bounds(SPRING.on_grid(STAMPS, JOULES, "J m-2"), starts_of(STAMPS, 24), STAMPS, "sum"))
    assert_array_equal(run.values, JOULES)
    assert "do not add up" in run.log


@pytest.mark.parametrize("cycle_hours", [6, 72])
def test_running_means_are_undone_by_their_bounds(tmp_path, reader, cycle_hours):
    starts = starts_of(STAMPS, cycle_hours)
    hours = np.asarray((starts - STAMPS) / HOUR)
    kept = slice(72, None)
    means = SPRING.on_grid(STAMPS[kept], SPRING.means(STAMPS[kept], hours[kept], 0), "W m-2")
    run = run_on(saved(with_bounds(means, starts[kept], STAMPS[kept], "mean"), tmp_path / "a.nc"), reader=reader)
    assert_allclose(run.values[1:], JOULES[kept][1:] / 3600, atol=0.01)
    assert "running means" in run.log


def test_running_means_without_bounds_are_not_taken_for_sunlight():
    means = SPRING.on_grid(STAMPS, JOULES.cumsum() / 3600 / np.arange(1, STAMPS.size + 1), "W m-2")
    assert "sunlight at night" in run_on(means).warnings
    with pytest.raises(ChdError, match="sunlight at night"):
        run_on(means, convert="clearness")


@pytest.mark.parametrize(
    "data",
    [
        SPRING.on_grid(STAMPS, JOULES, "J m-2"),
        SPRING.on_grid(STAMPS, JOULES, "J m-2")[(STAMPS.hour > 4) & (STAMPS.hour < 11)],
        SPRING.on_grid(STAMPS, JOULES, "J m-2")[5::6],
        SPRING.on_grid(STAMPS, np.repeat(JOULES[::6], 6)[: STAMPS.size], "J m-2"),
        SPRING.on_grid(STAMPS[::24], np.linspace(1e7, 2e7, STAMPS[::24].size), "J m-2"),
        DAILY.rename("wind").assign_attrs(units="m s-1"),
        DAILY.rename("tp").assign_attrs(units="m"),
    ],
    ids=["sums", "mornings", "six-hourly", "repeated", "spring days", "wind", "rain"],
)
def test_other_data_is_left_alone(data):
    assert_array_equal(run_on(data).values, data[:, 0, 0])


def test_in_a_table_only_the_totals_of_sunlight_are_differenced():
    rain = np.random.default_rng(0).exponential(size=STAMPS.size).round().cumsum()
    table = pd.DataFrame({"ssrd": totals_of(JOULES), "ssrd_hourly": JOULES, "rain": rain}, STAMPS)
    assert_allclose(read_all(table).values[:, 0], np.column_stack([JOULES, JOULES, rain]), atol=1)


def test_totals_that_do_not_say_what_they_are_draw_a_warning():
    table = pd.DataFrame({"A": totals_of(JOULES)}, STAMPS)
    assert "look like running totals" in run_on(table).warnings
    assert_allclose(run_on(table, units="J/m2").values, JOULES, atol=1)


def test_real_totals():
    sums = xr.load_dataset(real("grids/era5_packed_berlin_wind_solar.nc")).ssrd[1:8737].sortby("latitude")
    totals = sums.values.astype(float).reshape(-1, 24, 2, 3).cumsum(axis=1).reshape(sums.shape)
    assert_allclose(read_all(sums.copy(data=totals)).values, sums, atol=1)


@pytest.mark.parametrize(("lon", "is_cut_off"), [(-120, True), (45, False)])
def test_a_step_is_missing_if_a_restart_within_it_cut_off_sunlight(lon, is_cut_off):
    weather = sky(lat=36, lon=lon)
    totals = weather.on_grid(STAMPS, totals_of(3600 * weather.means(STAMPS, -1, 0)), "J m-2")[2::6]
    stamps = totals.indexes["time"]
    expected = np.where((stamps.hour == 3) & is_cut_off, np.nan, 6 * 3600 * weather.means(stamps, -6, 0))
    run = run_on(totals)
    assert_allclose(run.values, expected, atol=1)
    assert "skip the hour" in run.warnings


def test_a_single_day_has_no_amount_where_a_restart_would_not_show():
    stamps = STAMPS[23:47]
    joules = 3600 * sky(lat=-34, lon=151).means(stamps, -1, 0, "above") / 2
    found = run_on(sky(lat=-34, lon=151).on_grid(stamps, totals_of(joules, stamps), "J m-2")).values
    assert_allclose(found, np.where(stamps.hour < 2, np.nan, joules), atol=1)


@pytest.mark.parametrize("are_mostly_totals", [True, False])
@pytest.mark.parametrize("is_table", [True, False])
def test_totals_mixed_with_amounts_are_refused_though_the_sample_misses_it(are_mostly_totals, is_table):
    weather = sky(days=40)
    stamps = weather.stamps(first_hour=25)
    joules = 3600 * weather.means(stamps, -1, 0)
    is_odd = (np.arange(stamps.size) // 24 > 9) & (np.arange(stamps.size) // 24 < 15)
    values = np.where(is_odd == are_mostly_totals, joules, totals_of(joules, stamps))
    data = pd.DataFrame({"ssrd": values}, stamps) if is_table else weather.on_grid(stamps, values, "J m-2")
    odd_kind = "each step's own amounts" if are_mostly_totals else "running totals"
    with pytest.raises(ChdError, match=f"holds {odd_kind} around 2020-04-2"):
        read_all(data, units="J/m2")


def test_a_faulty_total_is_not_a_mixture():
    faulty = DAILY.copy()
    faulty[[60, 61, 130]] *= np.array([0.5, 0.1, 0.0])[:, None, None]
    assert "running totals" in run_on(faulty).log
