"""The noise is normal, and depends only on the run, the kilometre and the visit."""

import numpy as np
import pytest

from chd_toolbox.core.sampling.synthetic_probe import SyntheticProbe

RUNS = np.arange(50)
#: [run, sample]
DISTANCES_KM = np.tile(np.arange(100.0, 500), (RUNS.size, 1))


def new_probe():
    return SyntheticProbe(RUNS, true_km=400, noise=0.15, seed=1)


def noise_at(probe, distances_km=DISTANCES_KM):
    _, rho = probe.measure(RUNS, distances_km)
    return rho - 2 ** (-distances_km / 400)


def correlation(one, other):
    return np.corrcoef(one.ravel(), other.ravel())[0, 1]


def test_the_noise_is_normal():
    noise = noise_at(new_probe())
    assert noise.mean() == pytest.approx(0, abs=0.004)
    assert noise.std() == pytest.approx(0.15, abs=0.004)
    share_past_two_sigma = (abs(noise) > 0.3).mean()
    assert share_past_two_sigma == pytest.approx(0.0455, abs=0.004)


def test_the_order_of_the_distances_does_not_matter():
    backward = noise_at(new_probe(), DISTANCES_KM[:, ::-1])
    np.testing.assert_allclose(backward[:, ::-1], noise_at(new_probe()))


def test_visits_runs_and_kilometres_are_independent():
    probe = new_probe()
    first_visit = noise_at(probe)
    second_visit = noise_at(probe)
    assert abs(correlation(first_visit, second_visit)) < 0.025
    assert abs(correlation(first_visit[1:], first_visit[:-1])) < 0.025
    assert abs(correlation(first_visit[:, 1:], first_visit[:, :-1])) < 0.025
