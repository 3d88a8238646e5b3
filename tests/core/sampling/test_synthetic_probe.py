import numpy as np
import pytest

from chd_toolbox.core.sampling.experiment import Experiment, SyntheticProbe


def test_the_noise_is_normal_and_depends_only_on_run_kilometre_and_visit():
    runs, distance = np.arange(50), np.tile(np.arange(100.0, 500), (50, 1))
    one, other = (SyntheticProbe(Experiment(), runs) for _ in range(2))
    first, again = (one.measure(runs, distance)[1] - 2 ** (-distance / 400) for _ in range(2))
    np.testing.assert_allclose(other.measure(runs, distance[:, ::-1])[1][:, ::-1] - 2 ** (-distance / 400), first)
    assert (first.mean(), first.std(), (abs(first) > 0.3).mean()) == pytest.approx((0, 0.15, 0.0455), abs=0.004)
    for a, b in ((first, again), (first[1:], first[:-1]), (first[:, 1:], first[:, :-1])):
        assert abs(np.corrcoef(a.ravel(), b.ravel())[0, 1]) < 0.025
