import gstools
import numpy as np
import pytest
from numpy.testing import assert_allclose
from sources import QUIET
from weather import pair_geodesics, series_with

from chd_toolbox.core.correlation.curves import Curve
from chd_toolbox.core.interpolation import weights as module
from chd_toolbox.core.interpolation.series_interpolator import SeriesInterpolator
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


@pytest.mark.parametrize("method", ["nearest", "idw", "kriging"])
def test_sites_in_one_place_share_their_weight(method):
    near = Sites(np.array([50.0, 50, 52]), np.full(3, 5.0), Curve(300.0)).around(
        np.array([50.5, 50]), np.full(2, 5.0), 3
    )
    found = near.weights(method)
    assert found[0, 0] == pytest.approx(found[0, 1]) and 0.3 < found[0, 0] <= 0.5
    assert found[1].tolist() == [0.5, 0.5, 0] and near.variance(found)[1] == 0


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


def test_the_fitted_covariance_gives_honest_errors():
    lat, lon = np.random.default_rng(2).uniform([40, 0], [60, 30], (250, 2)).T
    apart = pair_geodesics(lat, lon)[1]
    values = 100 + 5 * series_with(np.where(apart > 0, CURVE(apart), 1), 1)[0]
    curve, variance = fit_covariance(lat, lon, values, QUIET)
    assert 150 < curve.range_km < 600
    near = Sites(lat, lon, curve).leaving_out(np.arange(250), 40)
    weights = near.weights("ordinary")
    scores = (near.combine(weights, values) - values) / np.sqrt(variance * near.variance(weights))
    assert scores.std() == pytest.approx(1, abs=0.1)
