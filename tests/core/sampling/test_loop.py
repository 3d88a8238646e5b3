"""Whole runs of uncertainty sampling on the thesis's synthetic data: D = 400 km, and noise of 0.15."""

import numpy as np
import pytest
from scipy.optimize import curve_fit
from sources import QUIET

from chd_toolbox.core.sampling.loop import run_sampler
from chd_toolbox.core.sampling.samplers import SAMPLERS
from chd_toolbox.core.sampling.stopping import STOPPING_RULES


def curve(distance_km, halving_km):
    return 2 ** (-distance_km / halving_km)


class NoisyCurve:
    """A probe that keeps each iteration's distances and correlations."""

    def __init__(self):
        self.rng = np.random.default_rng(5)
        self.distances_km = []
        self.correlations = []

    def measure(self, runs, wanted_km):
        rho = curve(wanted_km, 400) + self.rng.normal(0, 0.15, wanted_km.shape)
        self.distances_km.append(wanted_km)
        self.correlations.append(rho)
        return wanted_km, rho

    def plain_fit(self, iteration):
        """D and σ of a single run after this iteration, by curve_fit."""
        (distance_km,) = np.hstack(self.distances_km[: iteration + 1])
        (rho,) = np.hstack(self.correlations[: iteration + 1])
        (halving_km,), covariance = curve_fit(curve, distance_km, rho, p0=[400], xtol=1e-13, ftol=1e-13)
        return halving_km, np.sqrt(covariance.item())


def sample(probe, rule, runs):
    return run_sampler(probe, SAMPLERS["uncertainty"], STOPPING_RULES[rule], runs, np.random.default_rng(0), QUIET)


def test_scatter_after_100_iterations_matches_the_reference():
    runs = sample(NoisyCurve(), "iterations", 600)
    assert (runs.samples == 403).all()
    # The reference's 7.8 km came from 150 runs, so it is itself uncertain by 0.45 km.
    assert runs.halving_km.std() == pytest.approx(7.8, abs=0.9)
    assert runs.halving_km.mean() == pytest.approx(400, abs=1.5)
    assert np.median(runs.sigma_km) == pytest.approx(8.1, abs=0.2)  # the Cramér-Rao bound


def test_triple17_stops_where_the_reference_does():
    runs = sample(NoisyCurve(), "triple17", 600)
    assert np.median(runs.samples) == pytest.approx(115, abs=8)
    assert runs.converged.all()
    assert runs.sigma_km.max() < 17
    assert runs.samples.min() >= 43


def test_a_run_follows_algorithm_2_step_by_step():
    probe = NoisyCurve()
    result = sample(probe, "triple17", 1)
    assert probe.distances_km[0].tolist() == [[100, 4000, 2050]]

    last_iteration = len(probe.distances_km) - 1
    estimates_km = []
    for iteration in range(last_iteration + 1):
        halving_km, sigma_km = probe.plain_fit(iteration)
        estimates_km.append(halving_km)
        meets_rule = iteration >= 10 and sigma_km < 17 and max(abs(np.diff(estimates_km[-4:]))) < 3
        assert meets_rule == (iteration == last_iteration)
        if not meets_rule:
            (next_km,) = probe.distances_km[iteration + 1]
            assert_follows_equation_4_5(next_km, halving_km, sigma_km)
    assert result.halving_km.item() == pytest.approx(estimates_km[-1], rel=1e-6)


def assert_follows_equation_4_5(distances_km, halving_km, sigma_km):
    for factor, taken_km in zip((1.5, 2, 2.5, 3), distances_km):
        a = halving_km - factor * sigma_km
        b = halving_km + factor * sigma_km
        if a > 0:
            wanted_km = -a * b * np.log(a / b) / (np.log(2) * (b - a))
            assert taken_km == pytest.approx(np.clip(wanted_km, 100, 4000), rel=1e-3)
        else:
            assert 100 <= taken_km <= 4000
