import numpy as np
import pytest
from numpy.testing import assert_allclose
from weather import pair_geodesics

from chd_toolbox.core.correlation.curves import Curve
from chd_toolbox.core.interpolation import weights as module
from chd_toolbox.core.interpolation.weights import Sites

CURVE = Curve(300.0, sill=0.9)


@pytest.mark.parametrize("method", ["nearest", "idw", "kriging"])
def test_leaving_one_out_matches_a_plain_loop(method, monkeypatch):
    monkeypatch.setattr(module, "_MOST_TABULATED", 5)
    lat, lon, values = np.random.default_rng(1).uniform([60, 175, 0], [70, 190, 9], (25, 3)).T
    apart, expected = pair_geodesics(lat, lon)[1], []
    for site in range(25):
        others = np.arange(25) != site
        to, between = apart[site, others], apart[others][:, others]
        weights = {
            "nearest": to == to.min(),
            "idw": to**-2 / (to**-2).sum(),
            "kriging": np.linalg.solve(np.where(between > 0, CURVE(between), 1), CURVE(to)),
        }[method]
        expected.append(weights @ values[others])
    near = Sites(lat, lon, CURVE).leaving_out(np.arange(25), 40)
    assert_allclose(near.combine(near.weights(method), values), expected, rtol=1e-5)
