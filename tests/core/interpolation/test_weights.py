import gstools
import numpy as np
import pytest
from numpy.testing import assert_allclose
from sources import QUIET
from weather import pair_geodesics, series_with

from chd_toolbox.core.correlation.models import Curve
from chd_toolbox.core.interpolation import weights as module
from chd_toolbox.core.interpolation.surface import fit_covariance
from chd_toolbox.core.interpolation.weights import Sites

CURVE = Curve(300.0, sill=0.9)
EQUATOR_KM = 6378.137 * np.pi / 180


@pytest.mark.parametrize("unknown_mean", [False, True])
@pytest.mark.parametrize("on_a_line", [True, False])
def test_kriging_weights_and_variances_match_gstools(unknown_mean, on_a_line):
    # Along the equator geodesics are exactly a line's distances; off it, a small patch is nearly flat.
    rng = np.random.default_rng(0)
    lat, lon = rng.uniform(-1, 1, 30) * (not on_a_line), rng.uniform(0, 3, 30)
    found = Sites(lat[:12], lon[:12], CURVE, unknown_mean).at("kriging", lat[12:], lon[12:], QUIET)
    flat = np.array([lon * EQUATOR_KM, lat * 110.574])
    model = gstools.Exponential(dim=2, var=0.9, len_scale=300, nugget=0.1)
    for site, values in enumerate(np.eye(12)):
        kind = gstools.krige.Ordinary if unknown_mean else gstools.krige.Simple
        weight, variance = kind(model, flat[:, :12], values, exact=True)(flat[:, 12:])
        assert_allclose(found.weights[:, site], weight, atol=1e-6 if on_a_line else 2e-4)
    assert_allclose(found.variance, variance, atol=1e-6 if on_a_line else 2e-4)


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
    assert_allclose(Sites(lat, lon, CURVE).leaving_one_out(method, QUIET).of(values), expected, rtol=1e-5)


@pytest.mark.parametrize("method", ["nearest", "idw", "kriging"])
def test_sites_in_one_place_share_their_weight(method):
    found = Sites(np.array([50.0, 50, 52]), np.array([5.0, 5, 5]), Curve(300.0)).at(
        method, np.array([50.5, 50]), np.array([5.0, 5]), QUIET
    )
    assert found.weights[0, 0] == pytest.approx(found.weights[0, 1]) and 0.3 < found.weights[0, 0] <= 0.5
    assert found.weights[1].tolist() == [0.5, 0.5, 0] and found.variance[1] == 0


def test_the_fitted_covariance_gives_honest_errors():
    lat, lon = np.random.default_rng(2).uniform([40, 0], [60, 30], (250, 2)).T
    apart = pair_geodesics(lat, lon)[1]
    values = 100 + 5 * series_with(np.where(apart > 0, CURVE(apart), 1), 1)[0]
    curve, variance = fit_covariance(lat, lon, values, QUIET)
    assert 150 < curve.range_km < 600
    left_out = Sites(lat, lon, curve, unknown_mean=True).leaving_one_out("kriging", QUIET)
    assert ((left_out.of(values) - values) / np.sqrt(variance * left_out.variance)).std() == pytest.approx(1, abs=0.1)
