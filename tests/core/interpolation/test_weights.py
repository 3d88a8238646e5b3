import gstools
import numpy as np
import pytest
from numpy.testing import assert_allclose

from chd_toolbox.core.correlation.curves import Curve
from chd_toolbox.core.interpolation.known_sites import Sites

#: The lengths of a degree at the equator.
EAST_KM = 6378.137 * np.pi / 180
NORTH_KM = 110.574


@pytest.mark.parametrize(
    ("method", "oracle"), [("kriging", gstools.krige.Simple), ("ordinary_kriging", gstools.krige.Ordinary)]
)
# Along the equator geodesics are exactly a line's distances; off it, a small patch is nearly flat.
@pytest.mark.parametrize(("most_lat", "tolerance"), [(0, 1e-6), (1, 2e-4)])
def test_kriging_weights_and_variances_match_gstools(method, oracle, most_lat, tolerance):
    rng = np.random.default_rng(0)
    lat = most_lat * rng.uniform(-1, 1, 30)
    lon = rng.uniform(0, 3, 30)
    near = Sites(lat[:12], lon[:12], Curve(300.0, sill=0.9)).around(lat[12:], lon[12:], 40)
    weights = near.weights(method)

    flat_km = np.array([lon * EAST_KM, lat * NORTH_KM])
    model = gstools.Exponential(dim=2, var=0.9, len_scale=300, nugget=0.1)
    # Kriging a 1 at one site and 0 at the others gives that site's weight.
    for site, values in enumerate(np.eye(12)):
        weight, variance = oracle(model, flat_km[:, :12], values, exact=True)(flat_km[:, 12:])
        assert_allclose(weights[:, site], weight, atol=tolerance)
    assert_allclose(near.error_share(weights), variance, atol=tolerance)


@pytest.mark.parametrize("method", ["nearest", "idw", "kriging"])
def test_sites_in_one_place_share_their_weight(method):
    sites = Sites(np.array([50.0, 50.0, 52.0]), np.full(3, 5.0), Curve(300.0))
    near = sites.around(np.array([50.5, 50.0]), np.full(2, 5.0), 3)
    weights = near.weights(method)
    beside_them, on_them = weights
    assert beside_them[0] == pytest.approx(beside_them[1])
    assert 0.3 < beside_them[0] <= 0.5
    assert on_them.tolist() == [0.5, 0.5, 0]
    assert near.error_share(weights)[1] == 0
