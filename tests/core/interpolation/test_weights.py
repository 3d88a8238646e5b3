import gstools
import numpy as np
import pytest
from numpy.testing import assert_allclose

from chd_toolbox.core.correlation.curves import Curve
from chd_toolbox.core.interpolation.weights import Sites

CURVE = Curve(300.0, sill=0.9)
EQUATOR_KM = 6378.137 * np.pi / 180


@pytest.mark.parametrize("unknown_mean", [False, True])
@pytest.mark.parametrize("on_a_line", [True, False])
def test_kriging_weights_and_variances_match_gstools(unknown_mean, on_a_line):
    # Along the equator geodesics are exactly a line's distances; off it, a small patch is nearly flat.
    rng = np.random.default_rng(0)
    lat, lon = rng.uniform(-1, 1, 30) * (not on_a_line), rng.uniform(0, 3, 30)
    near = Sites(lat[:12], lon[:12], CURVE).around(lat[12:], lon[12:], 40)
    found = near.weights("ordinary" if unknown_mean else "kriging")
    flat = np.array([lon * EQUATOR_KM, lat * 110.574])
    model = gstools.Exponential(dim=2, var=0.9, len_scale=300, nugget=0.1)
    for site, values in enumerate(np.eye(12)):
        kind = gstools.krige.Ordinary if unknown_mean else gstools.krige.Simple
        weight, variance = kind(model, flat[:, :12], values, exact=True)(flat[:, 12:])
        assert_allclose(found[:, site], weight, atol=1e-6 if on_a_line else 2e-4)
    assert_allclose(near.variance(found), variance, atol=1e-6 if on_a_line else 2e-4)


@pytest.mark.parametrize("method", ["nearest", "idw", "kriging"])
def test_sites_in_one_place_share_their_weight(method):
    near = Sites(np.array([50.0, 50, 52]), np.full(3, 5.0), Curve(300.0)).around(
        np.array([50.5, 50]), np.full(2, 5.0), 3
    )
    found = near.weights(method)
    assert found[0, 0] == pytest.approx(found[0, 1]) and 0.3 < found[0, 0] <= 0.5
    assert found[1].tolist() == [0.5, 0.5, 0] and near.variance(found)[1] == 0
