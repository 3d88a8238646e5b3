import numpy as np
import pytest
from numpy.testing import assert_allclose
from sources import read_all
from weather import on_grid

from chd_toolbox.core import ChdError
from chd_toolbox.core.preparation.wind import generic_turbine


@pytest.fixture
def small():
    return on_grid(np.random.default_rng(0).uniform(1, 20, (40, 4, 5)), [50, 51, 52, 53], [-2, -1, 0, 1, 2])


def test_generic_turbine():
    speed = np.array([0, 3, 7, 11, 20, 22.5, 25, 40, np.nan])
    assert_allclose(generic_turbine(speed), [0, 0, 0.95 * 316 / 1304, 0.95, 0.95, 0.475, 0, 0, np.nan])


@pytest.mark.parametrize(("units", "factor"), [("m s**-1", 1), ("knots", 0.514444), ("km/h", 1 / 3.6)])
def test_wind_cf_follows_the_units(small, units, factor):
    converted = read_all(small.assign_attrs(units=units), convert="wind_cf").values
    assert_allclose(converted, generic_turbine(small.values * factor), atol=1e-5)


def test_wind_cf_refuses_what_is_no_speed(small):
    with pytest.raises(ChdError, match="needs a wind speed, but speed is in 'K'"):
        read_all(small.assign_attrs(units="K"), convert="wind_cf")
