import numpy as np
import pytest
from scipy.optimize import curve_fit

from chd_toolbox.core.sampling.fit import fit_halving


def curve(distance, halving):
    return 2 ** (-distance / halving)


@pytest.mark.parametrize("seed", range(40))
def test_fit_and_sigma_match_curve_fit(seed):
    rng = np.random.default_rng(seed)
    truth, count = np.exp(rng.uniform(np.log(30), np.log(3000))), rng.integers(3, 200)
    distance = rng.uniform(0.2, 4, count) * truth
    rho = curve(distance, truth) + rng.normal(0, rng.uniform(0.01, 0.15), count)
    expected, variance = curve_fit(curve, distance, rho, p0=[truth], xtol=1e-14, ftol=1e-14)
    halving, sigma = fit_halving(distance[None], rho[None])
    assert halving[0] == pytest.approx(expected[0], rel=1e-6)
    assert sigma[0] == pytest.approx(np.sqrt(variance[0, 0]), rel=1e-5)


def test_missing_samples_are_left_out():
    distance, rho = np.array([[100, 300, np.nan, 700.0]]), np.array([[0.8, 0.65, np.nan, 0.2]])
    assert np.allclose(fit_halving(distance, rho), fit_halving(distance[:, [0, 1, 3]], rho[:, [0, 1, 3]]))


def test_data_without_a_best_curve_gives_no_number():
    halving, sigma = fit_halving(np.tile([100.0, 900], (3, 1)), np.array([[1, 1], [-0.2, -0.1], [np.nan] * 2]))
    np.testing.assert_array_equal(halving, [np.inf, 0, np.nan])
    assert np.isnan(sigma).all()
