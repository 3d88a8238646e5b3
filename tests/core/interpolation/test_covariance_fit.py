import numpy as np
import pytest
from sources import QUIET
from weather import pair_geodesics, series_with

from chd_toolbox.core.correlation.curves import Curve
from chd_toolbox.core.interpolation.surface import fit_covariance
from chd_toolbox.core.interpolation.weights import Sites

CURVE = Curve(300.0, sill=0.9)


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
