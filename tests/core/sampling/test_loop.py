import numpy as np
import pytest
from scipy.optimize import curve_fit
from sources import QUIET

from chd_toolbox.core.sampling.loop import run_sampler
from chd_toolbox.core.sampling.samplers import SAMPLERS
from chd_toolbox.core.sampling.stopping import STOPPING_RULES


class NoisyCurve:
    def __init__(self):
        self.rng, self.seen = np.random.default_rng(5), []

    def measure(self, runs, wanted_km):
        self.seen.append((wanted_km, 2 ** (-wanted_km / 400) + self.rng.normal(0, 0.15, wanted_km.shape)))
        return self.seen[-1]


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
    assert runs.converged.all() and runs.sigma_km.max() < 17 and runs.samples.min() >= 43


def test_a_run_follows_algorithm_2_step_by_step():
    probe = NoisyCurve()
    result = sample(probe, "triple17", 1)
    assert probe.seen[0][0].tolist() == [[100, 4000, 2050]]
    estimates, stopped = [], []
    for iteration in range(len(probe.seen)):
        distance, rho = np.hstack([np.vstack(batch) for batch in probe.seen[: iteration + 1]])
        (halving,), variance = curve_fit(lambda d, D: 2 ** (-d / D), distance, rho, p0=[400], xtol=1e-13, ftol=1e-13)
        sigma = np.sqrt(variance[0, 0])
        estimates.append(halving)
        stopped.append(iteration >= 10 and sigma < 17 and max(abs(np.diff(estimates[-4:]))) < 3)
        for factor, taken in zip((1.5, 2, 2.5, 3), [] if stopped[-1] else probe.seen[iteration + 1][0][0]):
            a, b = halving - factor * sigma, halving + factor * sigma
            wanted = -a * b * np.log(a / b) / (np.log(2) * (b - a)) if a > 0 else taken
            assert taken == pytest.approx(np.clip(wanted, 100, 4000), rel=1e-3)
    assert stopped.index(True) == len(stopped) - 1
    assert result.halving_km[0] == pytest.approx(estimates[-1], rel=1e-6)
