"""Equations 4.3 and 4.4, against scipy's curve_fit, which the thesis uses."""

import numpy as np
import pytest
from scipy.optimize import curve_fit

from chd_toolbox.core.sampling.fit import fit_halving


def curve(distance_km, halving_km):
    return 2 ** (-distance_km / halving_km)


@pytest.mark.parametrize("seed", range(40))
def test_fit_and_sigma_match_curve_fit(seed):
    rng = np.random.default_rng(seed)
    true_km = np.exp(rng.uniform(np.log(30), np.log(3000)))
    count = rng.integers(3, 200)
    distance_km = rng.uniform(0.2, 4, count) * true_km
    noise = rng.uniform(0.01, 0.15)
    rho = curve(distance_km, true_km) + rng.normal(0, noise, count)
    (expected_km,), covariance = curve_fit(curve, distance_km, rho, p0=[true_km], xtol=1e-14, ftol=1e-14)

    fit = fit_halving(distance_km[None], rho[None])

    assert fit.halving_km.item() == pytest.approx(expected_km, rel=1e-6)
    assert fit.sigma_km.item() == pytest.approx(np.sqrt(covariance.item()), rel=1e-5)


def test_missing_samples_are_left_out():
    with_gap = fit_halving(np.array([[100, 300, np.nan, 700]]), np.array([[0.8, 0.65, np.nan, 0.2]]))
    without = fit_halving(np.array([[100.0, 300, 700]]), np.array([[0.8, 0.65, 0.2]]))
    assert with_gap.halving_km == pytest.approx(without.halving_km)
    assert with_gap.sigma_km == pytest.approx(without.sigma_km)


def test_data_without_a_best_curve_gives_no_number():
    never_falls = [1, 1]
    falls_at_once = [-0.2, -0.1]
    no_samples = [np.nan, np.nan]
    fit = fit_halving(np.tile([100.0, 900], (3, 1)), np.array([never_falls, falls_at_once, no_samples]))
    np.testing.assert_array_equal(fit.halving_km, [np.inf, 0, np.nan])
    assert np.isnan(fit.sigma_km).all()
