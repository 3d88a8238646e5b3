import numpy as np
import pytest
from sources import QUIET

from chd_toolbox.core import ChdError
from chd_toolbox.core.scenarios.bootstrap import BootstrapSettings, pools, resample

STEPS = 60
VALUES = np.random.default_rng(0).random((STEPS, 1))


@pytest.mark.parametrize(("method", "offsets"), [("sbb", [-1, 0, 1]), ("nnlb", [-3, -2, -1])])
@pytest.mark.parametrize("include_self", [True, False])
def test_pools_match_a_plain_loop(method, offsets, include_self):
    windows = np.array([[VALUES[(step + offset) % STEPS, 0] for offset in offsets] for step in range(STEPS)])
    expected = []
    for step in range(STEPS):
        nearest_first = np.argsort(np.linalg.norm(windows - windows[step], axis=1)).tolist()
        if not include_self:
            nearest_first.remove(step)
        expected.append(nearest_first[:7])
    settings = BootstrapSettings(method=method, window=3, pool=7, include_self=include_self)
    assert pools(VALUES, settings, QUIET).tolist() == expected


def test_among_equal_windows_a_step_is_first_or_absent():
    constant = np.zeros((STEPS, 1))
    steps = np.arange(STEPS)
    assert (pools(constant, BootstrapSettings(), QUIET)[:, 0] == steps).all()
    assert (pools(constant, BootstrapSettings(include_self=False), QUIET) != steps[:, None]).all()


@pytest.mark.parametrize(("method", "kernel"), [("sbb", [1 / 3, 1 / 3, 1 / 3]), ("nnlb", [6 / 11, 3 / 11, 2 / 11])])
def test_each_rank_is_drawn_as_often_as_the_kernel_says(method, kernel):
    settings = BootstrapSettings(method=method, pool=3, count=2000)
    drawn = resample(VALUES, settings, QUIET)[:, 0]
    pool_values = VALUES[pools(VALUES, settings, QUIET), 0]
    shares = [(drawn == pool_values[:, [rank]]).mean() for rank in range(3)]
    assert shares == pytest.approx(kernel, abs=0.005)


def test_joint_resampling_keeps_the_correlation():
    # A correlation of 0.9, between series whose sizes differ a thousandfold.
    values = np.random.default_rng(1).multivariate_normal([0, 0], [[1, 900], [900, 1e6]], 500)

    def correlation(joint):
        replicate = resample(values, BootstrapSettings(method="nnlb", count=1, joint=joint), QUIET)[:, :, 0]
        return np.corrcoef(replicate.T)[0, 1]

    assert correlation(joint=True) == pytest.approx(0.9, abs=0.03)
    assert correlation(joint=False) < 0.3


@pytest.mark.parametrize(
    ("options", "cause"), [({"window": 4}, "needs a middle step"), ({"pool": STEPS}, "The record has 60 steps")]
)
def test_unusable_settings_are_refused(options, cause):
    with pytest.raises(ChdError, match=cause):
        resample(VALUES, BootstrapSettings(**options), QUIET)
