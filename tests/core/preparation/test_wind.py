import pytest
from numpy.testing import assert_allclose
from preparing import warnings_of
from sources import read_all

from chd_toolbox.core.preparation.wind import generic_turbine, stated_height_m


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
