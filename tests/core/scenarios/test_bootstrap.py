import numpy as np
import pytest
from sources import QUIET

from chd_toolbox.core.scenarios.bootstrap import Resampling, pools, resample

X = np.random.default_rng(0).random((60, 1))


@pytest.mark.parametrize(("method", "offsets"), [("sbb", [-1, 0, 1]), ("nnlb", [-3, -2, -1])])
@pytest.mark.parametrize("include_self", [True, False])
def test_pools_match_a_plain_loop(method, offsets, include_self):
    windows = [np.array([X[(step + offset) % 60, 0] for offset in offsets]) for step in range(60)]
    expected = [
        sorted((j for j in range(60) if include_self or j != i), key=lambda j: np.linalg.norm(windows[i] - windows[j]))[
            :7
        ]
        for i in range(60)
    ]
    assert pools(X, Resampling(method, 3, 7, include_self=include_self), QUIET).tolist() == expected


def test_among_equal_windows_a_step_is_first_or_absent():
    assert (pools(X * 0, Resampling(), QUIET)[:, 0] == np.arange(60)).all()
    assert (pools(X * 0, Resampling(include_self=False), QUIET) != np.arange(60)[:, None]).all()


@pytest.mark.parametrize(("method", "kernel"), [("sbb", [1 / 3] * 3), ("nnlb", [6 / 11, 3 / 11, 2 / 11])])
def test_the_kernels(method, kernel):
    settings = Resampling(method, pool=3, count=2000)
    drawn, nearest = resample(X, settings, QUIET)[:, 0], X[pools(X, settings, QUIET), 0]
    assert [(drawn == nearest[:, [rank]]).mean() for rank in range(3)] == pytest.approx(kernel, abs=0.005)


def test_joint_resampling_keeps_the_correlation():
    values = np.random.default_rng(1).multivariate_normal([0, 0], [[1, 900], [900, 1e6]], 500)
    joint, apart = (
        np.corrcoef(resample(values, Resampling("nnlb", count=1, joint=j), QUIET)[:, :, 0].T)[0, 1]
        for j in (True, False)
    )
    assert joint == pytest.approx(0.9, abs=0.03) and apart < 0.3
