import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sources import read_all
from weather import real

from chd_toolbox.core import ChdError


@pytest.fixture
def output_with(year, tmp_path):
    """Gives the year's capacity factors for a power curve's text."""

    def convert(text):
        path = tmp_path / "curve.csv"
        path.write_bytes(text.encode())
        return read_all(year, convert="wind_cf", power_curve=path).values

    return convert


def test_a_real_power_curve(year):
    path = real("tables/v52_power_curve.csv")
    speed, power = pd.read_csv(path, lineterminator="\r").values.T
    found = read_all(year, convert="wind_cf", power_curve=path).values
    assert_allclose(found, np.interp(year, speed, power / power.max()))


def test_two_columns_with_bare_carriage_returns(year, output_with):
    found = output_with("a,b\r0,0\r4,0\r8,300\r14,850\r25,850\r")
    assert_allclose(found, np.interp(year, [0, 4, 8, 14, 25], [0, 0, 300 / 850, 1, 1]))


def test_the_turbine_stands_still_outside_a_curve_in_other_units_and_order(year, output_with):
    found = output_with("kW,speed (km/h)\n900,72\n450,18\n")
    expected = (0.5 + (year - 5) / 30).where((year >= 5) & (year <= 20), 0).where(year.notnull())
    assert_allclose(found, expected)


def test_the_columns_are_found_by_name(year, output_with):
    found = output_with("No,Ct,Wind speed (m/s),Power (kW)\n1,0.9,3,0\n2,0.8,13,2000\n3,0.1,25,2000\n")
    assert_allclose(found, ((year - 3) / 10).clip(0, 1))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("v,small,large\n3,0,0\n13,900,2000\n", "keep only wind speed and power"),
        ("a,b\n0,3\n2000,13\n", "is not a power curve"),
        ("a,b\n1,2\n" + "x,y\n" * 5 + "3,4\n", "is not a power curve"),
    ],
    ids=["two turbines", "power first", "mostly words"],
)
def test_wrong_tables(output_with, text, message):
    with pytest.raises(ChdError, match=message):
        output_with(text)
