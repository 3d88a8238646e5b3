import numpy as np
import pytest
from numpy.testing import assert_allclose
from weather import pair_geodesics

from chd_toolbox.core.correlation.curves import Curve
from chd_toolbox.core.interpolation import known_sites
from chd_toolbox.core.interpolation.known_sites import Sites

CURVE = Curve(300.0, sill=0.9)


def plain_weights(method, to_target_km, between_km):
    if method == "nearest":
        return np.where(to_target_km == to_target_km.min(), 1, 0)
    if method == "idw":
        return to_target_km**-2 / (to_target_km**-2).sum()
    return np.linalg.solve(np.where(between_km > 0, CURVE(between_km), 1), CURVE(to_target_km))


@pytest.mark.parametrize("method", ["nearest", "idw", "kriging"])
def test_leaving_one_out_across_the_antimeridian_matches_a_plain_loop(method, monkeypatch):
    monkeypatch.setattr(known_sites, "_MOST_TABULATED", 5)  # takes the path for many sites
    lat, lon, values = np.random.default_rng(1).uniform([60, 175, 0], [70, 190, 9], (25, 3)).T
    _, apart_km = pair_geodesics(lat, lon)
    expected = []
    for site in range(25):
        others = np.arange(25) != site
        weights = plain_weights(method, apart_km[site, others], apart_km[others][:, others])
        expected.append(weights @ values[others])

    near = Sites(lat, lon, CURVE).leaving_out(np.arange(25), 40)
    assert_allclose(near.weighted_sum(near.weights(method), values), expected, rtol=1e-5)
