import numpy as np
import pytest
from sources import QUIET
from weather import pair_geodesics, series_with

from chd_toolbox.core.correlation.curves import Curve
from chd_toolbox.core.interpolation.covariance_fit import fit_covariance
from chd_toolbox.core.interpolation.known_sites import Sites


def test_the_fitted_covariance_gives_honest_errors():
    lat, lon = np.random.default_rng(2).uniform([40, 0], [60, 30], (250, 2)).T
    _, apart_km = pair_geodesics(lat, lon)
    correlations = np.where(apart_km > 0, Curve(300.0, sill=0.9)(apart_km), 1)
    values = 100 + 5 * series_with(correlations, steps=1)[0]

    fitted = fit_covariance(lat, lon, values, QUIET)
    assert 150 < fitted.curve.range_km < 600

    near = Sites(lat, lon, fitted.curve).leaving_out(np.arange(250), 40)
    weights = near.weights("ordinary_kriging")
    errors = near.weighted_sum(weights, values) - values
    standard_errors = np.sqrt(fitted.variance * near.error_share(weights))
    assert (errors / standard_errors).std() == pytest.approx(1, abs=0.1)
