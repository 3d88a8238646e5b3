"""The conversion to capacity factors, for wind in any unit of speed."""

import numpy as np
import pytest
from grid_forms import SPEED
from numpy.testing import assert_allclose
from sources import read_all

from chd_toolbox.core import ChdError
from chd_toolbox.core.preparation.wind import generic_turbine


def test_generic_turbine():
    output_at_speed = {0: 0, 3: 0, 7: 0.95 * 316 / 1304, 11: 0.95, 20: 0.95, 22.5: 0.475, 25: 0, 40: 0, np.nan: np.nan}
    assert_allclose(generic_turbine(np.array(list(output_at_speed))), list(output_at_speed.values()))


@pytest.mark.parametrize(("units", "metres_per_second"), [("m s**-1", 1), ("knots", 0.514444), ("km/h", 1 / 3.6)])
def test_wind_cf_follows_the_units(units, metres_per_second):
    wind = SPEED[:10].copy(data=np.random.default_rng(0).uniform(1, 20, SPEED[:10].shape))
    converted = read_all(wind.assign_attrs(units=units), convert="wind_cf").values
    assert_allclose(converted, generic_turbine(wind.values * metres_per_second), atol=1e-5)


def test_wind_cf_refuses_what_is_no_speed():
    with pytest.raises(ChdError, match="needs a wind speed, but speed is in 'K'"):
        read_all(SPEED.assign_attrs(units="K"), convert="wind_cf")
