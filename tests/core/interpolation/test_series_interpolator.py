import numpy as np
import pytest
from numpy.testing import assert_allclose
from sources import QUIET

from chd_toolbox.core.correlation.curves import Curve
from chd_toolbox.core.interpolation.series_interpolator import SeriesInterpolator
from chd_toolbox.core.interpolation.weights import Sites

CURVE = Curve(300.0, sill=0.9)


@pytest.mark.parametrize("method", ["nearest", "idw", "kriging"])
def test_weights_follow_which_sites_have_data(method):
    rng = np.random.default_rng(3)
    lat, lon = rng.uniform([50, 0], [55, 8], (9, 2)).T
    values, means = np.where(rng.random((40, 6)) < 0.4, np.nan, rng.random((40, 6))), np.zeros(6)
    values[0] = np.nan
    found = SeriesInterpolator(Sites(lat[:6], lon[:6], CURVE).around(lat[6:], lon[6:], 6), method, means)(values, QUIET)
    for row, estimate in zip(values, found):
        has = np.flatnonzero(~np.isnan(row))
        if has.size:
            near = Sites(lat[has], lon[has], CURVE).around(lat[6:], lon[6:], 6)
            assert_allclose(estimate, near.weights(method) @ row[has])
    assert np.isnan(found[0]).all()
