from itertools import islice

import numpy as np
import pytest
from sources import QUIET

from chd_toolbox.core.siting.quadtree import stratum_variance, variance_quadtree


def test_q_is_the_root_of_the_sum_of_pairwise_semivariances():
    series = np.random.default_rng(0).random((9, 30))
    total = sum(np.mean((one - other) ** 2) / 2 for one in series for other in series)
    assert stratum_variance(series) == pytest.approx(np.sqrt(total))


def test_the_quadtree_has_3i_plus_1_strata_and_splits_where_it_varies():
    positions = np.argwhere(np.ones((32, 32)))
    is_rough = (positions < 8).all(axis=1)
    spreads = np.where(is_rough, 50, 1)
    series = np.random.default_rng(0).standard_normal((1024, 20)) * spreads[:, None]
    stages = list(islice(variance_quadtree(series, positions, QUIET), 8))
    assert [stage.labels.max() + 1 for stage in stages] == [3 * splits + 1 for splits in range(8)]
    assert np.unique(stages[-1].labels[is_rough]).size == 16


def test_stations_in_one_place_stay_in_one_stratum():
    positions = np.array([[50.0, 5.0], [50.0, 5.0], [52.0, 7.0]])
    series = np.random.default_rng(0).random((3, 20))
    *_, last = variance_quadtree(series, positions, QUIET)
    assert last.labels.tolist() == [0, 0, 1]
