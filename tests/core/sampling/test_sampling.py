import numpy as np
import pytest
from scipy.optimize import curve_fit
from sources import QUIET
from weather import GEOD

from chd_toolbox.core.correlation.fields import visit_fields
from chd_toolbox.core.preparation.opening import open_source
from chd_toolbox.core.reading.options import Reading
from chd_toolbox.core.sampling.loop import History, run_sampler
from chd_toolbox.core.sampling.probe import GridProbe
from chd_toolbox.core.sampling.samplers import SAMPLERS, widest_disagreement_km
from chd_toolbox.core.sampling.stopping import STOPPING_RULES


class NoisyCurve:
    def __init__(self):
        self.rng, self.seen = np.random.default_rng(5), []

    def measure(self, runs, wanted_km):
        self.seen.append((wanted_km, 2 ** (-wanted_km / 400) + self.rng.normal(0, 0.15, wanted_km.shape)))
        return self.seen[-1]


def sample(probe, rule, runs):
    return run_sampler(probe, SAMPLERS["uncertainty"], STOPPING_RULES[rule], runs, np.random.default_rng(0), QUIET)


def test_equation_4_5_on_the_thesis_example():
    distance = np.linspace(0, 20, 200_001)
    widest = distance[np.argmax(2 ** (-distance / 5) - 2 ** (-distance / 2))]
    assert widest_disagreement_km(np.array(2.0), np.array(5.0)) == pytest.approx(widest, abs=1e-4)
    assert widest == pytest.approx(4.406, abs=5e-4)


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


def test_random_distances_stand_in_where_the_interval_reaches_below_zero():
    history = History(np.empty((500, 3)), np.full((500, 1), 400.0), np.full((500, 1), 180.0))
    wanted = SAMPLERS["uncertainty"].propose(history, np.random.default_rng(0))
    assert np.ptp(wanted[:, :2], axis=0).max() == 0
    assert wanted[:, 2:].mean() == pytest.approx(2050, abs=110) and wanted[:, 2:].min() >= 100


def test_algorithm_3_takes_each_cell_once_and_measures_its_distance_again(field):
    data, found = field[:, :5, :5].copy(), []
    data[:, 0, 0] = 3.0
    with open_source(data, Reading(), QUIET) as source:
        visit_fields(source, np.array([12]), 4000, 1, found.append, QUIET)
    distance, rho = GridProbe(found[0], 1, np.random.default_rng(0)).measure(np.array([0]), np.full((1, 30), 70.0))
    usable = [(y, x) for y in data.lat.values for x in data.lon.values if (y, x) not in ((51, 1.6), (50, 0))]
    expected = [GEOD.inv(1.6, 51, x, y)[2] / 1000 for y, x in usable]
    distance, rho = distance[~np.isnan(rho)], rho[~np.isnan(rho)]
    assert sorted(distance) == pytest.approx(sorted(expected))
    assert rho == pytest.approx(2 ** (-distance / 200), abs=1e-6)
