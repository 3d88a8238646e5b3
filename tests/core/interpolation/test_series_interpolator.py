import numpy as np
import pytest
from numpy.testing import assert_allclose
from sources import QUIET

from chd_toolbox.core.correlation.curves import Curve
from chd_toolbox.core.interpolation.known_sites import Sites
from chd_toolbox.core.interpolation.series_interpolator import SeriesInterpolator


@pytest.mark.parametrize("method", ["nearest", "idw", "kriging"])
def test_weights_follow_which_sites_have_data(method):
    rng = np.random.default_rng(3)
    lat, lon = rng.uniform([50, 0], [55, 8], (9, 2)).T
    is_missing = rng.random((40, 6)) < 0.4
    values = np.where(is_missing, np.nan, rng.random((40, 6)))
    values[0] = np.nan

    def near_last_three(sites):
        return Sites(lat[sites], lon[sites], Curve(300.0, sill=0.9)).around(lat[6:], lon[6:], 6)

    interpolator = SeriesInterpolator(near_last_three(np.arange(6)), method, site_means=np.zeros(6))
    estimates = interpolator.interpolate(values, QUIET)
    assert np.isnan(estimates[0]).all()
    for step_values, step_estimates in zip(values, estimates):
        present = np.flatnonzero(~np.isnan(step_values))
        if present.size:
            assert_allclose(step_estimates, near_last_three(present).weights(method) @ step_values[present])
