import numpy as np
import pytest
from sources import QUIET

from chd_toolbox.core.siting.strata import (
    stratum_variance,
    variance_quadtree,
)


def test_q_is_the_root_of_the_sum_of_pairwise_semivariances():
    series = np.random.default_rng(0).random((9, 30))
    total = sum(np.mean((a - b) ** 2) / 2 for a in series for b in series)
    assert stratum_variance(series) == pytest.approx(np.sqrt(total))


def test_the_quadtree_has_3i_plus_1_strata_and_splits_where_it_varies():
    position = np.argwhere(np.ones((32, 32)))
    rough = (position < 8).all(axis=1)
    series = np.random.default_rng(0).standard_normal((1024, 20)) * np.where(rough, 50, 1)[:, None]
    designs = [labels for (labels, _), _ in zip(variance_quadtree(series, position, QUIET), range(8))]
    assert [labels.max() + 1 for labels in designs] == [3 * i + 1 for i in range(8)]
    assert np.unique(designs[-1][rough]).size == 16
