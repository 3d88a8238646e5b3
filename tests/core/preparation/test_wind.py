import numpy as np
import pytest
from numpy.testing import assert_allclose
from preparing import warnings_of
from sources import read_all

from chd_toolbox.core import ChdError
from chd_toolbox.core.preparation.wind import generic_turbine, stated_height_m


@pytest.mark.parametrize(
    ("speed", "output"),
    [(0, 0), (3, 0), (7, 0.95 * 316 / 1304), (11, 0.95), (20, 0.95), (22, 0.57), (25, 0), (40, 0), (np.nan, np.nan)],
)
def test_the_generic_turbine(speed, output):
    assert_allclose(generic_turbine(np.array([speed], dtype=float)), output)


@pytest.mark.parametrize(
    ("name", "height_m"),
    [
        ("u10", 10),
        ("10u", 10),
        ("U50M", 50),
        ("x_wind_10m", 10),
        ("wnd100m", 100),
        ("a 100 metre U wind", 100),
        ("wind_speed_ms", None),
        ("over 10 m/s", None),
        ("u0", None),
    ],
)
def test_heights_in_names(name, height_m):
    assert stated_height_m(name) == height_m


def test_the_speed_is_put_in_metres_per_second_and_scaled_to_the_hub(year):
    found = read_all(year.rename("si10"), convert="wind_cf", hub_height=120, units="km/h").values
    assert_allclose(found, generic_turbine(year.values / 3.6 * 12**0.143))


def test_low_wind_gets_a_warning_unless_it_is_scaled(year):
    low = year.rename("si10")
    assert "set `HUB_HEIGHT`" in warnings_of(read_all, low, convert="wind_cf")
    assert not warnings_of(read_all, low, convert="wind_cf", hub_height=120)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"hub_height": 100}, 'hub_height= works only with convert="wind_cf"'),
        ({"hub_height": 100, "convert": "wind_cf"}, "set data_height="),
    ],
)
def test_a_hub_height_that_cannot_be_used(year, options, message):
    with pytest.raises(ChdError, match=message):
        read_all(year, **options)
