import numpy as np
import pandas as pd
import pytest
from sources import warnings_from_reading
from weather import on_grid, saved

HOURS = pd.date_range("2021-03-01", periods=72, freq="60min")
SPEEDS = 7 * np.random.default_rng(0).weibull(2, HOURS.size)


def table_with(fault, name="A", values=SPEEDS):
    table = pd.DataFrame({name: values.copy()}, HOURS)
    table.iloc[[5, 40]] = fault
    return table


@pytest.mark.parametrize(
    ("table", "units", "message"),
    [
        (table_with(999.9), "", "holds 999.9, which often marks a missing value; if so, set `VALID_MAX`"),
        (table_with(9999, "ghi", 50 * SPEEDS), "W/m2", "holds 9999"),
        (table_with(99, "WSPD"), "", "holds 99,"),
        (table_with(300), "m/s", "reaches 300 m/s, more than any wind"),
        (table_with(-9, "wind_speed"), "", "falls to -9, less than any wind"),
        (table_with(50, values=45 + SPEEDS), "m/s", "more than any wind does; set `UNITS`"),
        (table_with(2e6, "ghi"), "W/m2", "more than any sunlight"),
        (table_with(-300, "ghi"), "W/m2", "less than any sunlight"),
        (table_with(2e6, "ghi"), "Wh/m2", "more than any sunlight"),
    ],
)
def test_values_that_cannot_be_weather_draw_one_warning(table, units, message):
    (warning,) = warnings_from_reading(table, units=units)
    assert message in warning


@pytest.mark.parametrize(
    ("table", "units"),
    [
        (table_with(999.9, "pressure", 970 + SPEEDS), "hPa"),
        (table_with(99, "curtailed"), "%"),
        (table_with(200), "km/h"),
        (table_with(-20, values=SPEEDS - 6), "m/s"),
        (table_with(-4, "ghi", 50 * SPEEDS), "W/m2"),
        (table_with(9000, "power_density"), "W/m2"),
        (table_with(np.nan, values=np.full(HOURS.size, np.nan)).assign(B=SPEEDS), "m/s"),
    ],
)
def test_sound_values_draw_none(table, units):
    assert not warnings_from_reading(table, units=units)


def test_the_valid_range_ends_the_warning():
    assert not warnings_from_reading(table_with(999.9), valid_max=100)


@pytest.mark.parametrize(("fault", "message"), [(999.9, "holds 999.9"), (1e20, "holds 1e+20"), (400, "reaches 400")])
def test_a_grid_is_checked_before_its_conversion(tmp_path, reader, fault, message):
    data = on_grid(np.repeat(SPEEDS[:, None], 4, axis=1), [50, 51], [0, 1]).assign_attrs(units="m/s")
    data[7, 1, 1] = fault
    (warning,) = warnings_from_reading(saved(data, tmp_path / "a.nc"), convert="sqrt", reader=reader)
    assert message in warning
