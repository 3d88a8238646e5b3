import numpy as np
import pytest
from sklearn import cluster, decomposition, metrics
from sources import QUIET

from chd_toolbox.core.siting.first_component import covariance, first_component
from chd_toolbox.core.siting.strata import (
    KMeans,
    cluster_indices,
    knee,
    principal_scores,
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


@pytest.mark.parametrize("corner", [3, 7, 40])
def test_the_knee_of_two_lines(corner):
    x = np.arange(60)
    assert knee(np.where(x <= corner, 30 + 10.0 * (corner - x), 20 - 0.1 * x)) == corner


@pytest.mark.parametrize("shape", [(300, 40), (30, 200), (2500, 12)])
def test_components_clusters_and_indices_match_scikit_learn(shape):
    rng = np.random.default_rng(1)
    series = (rng.standard_normal((6, shape[1]))[rng.integers(6, size=shape[0])] + rng.standard_normal(shape)).astype(
        "f4"
    )
    scores, expected = (
        principal_scores(series),
        decomposition.PCA(0.9, svd_solver="full").fit_transform(series.astype(float)),
    )
    np.testing.assert_allclose(abs(scores), abs(expected), atol=5e-3)
    labels = KMeans(scores, 20, rng).labels(6, QUIET)
    inertia = sum(((scores[labels == k] - scores[labels == k].mean(axis=0)) ** 2).sum() for k in range(6))
    assert inertia <= 1.005 * cluster.KMeans(6, n_init=20, random_state=0).fit(scores).inertia_
    theirs = metrics.davies_bouldin_score(scores, labels), metrics.calinski_harabasz_score(scores, labels)
    assert cluster_indices(scores, labels) == pytest.approx(theirs, rel=1e-4)


def test_the_first_component_follows_equations_3_1_and_3_2():
    rng = np.random.default_rng(2)
    values = 10 + rng.standard_normal((200, 1)) * [2, 3, 4] + rng.standard_normal((200, 3))
    values[:5, 2] = np.nan
    anomalies = values - np.nanmean(values, axis=0)
    h = anomalies[5:].T @ anomalies[5:] / 195
    sizes, vectors = np.linalg.eigh(h)
    u = abs(vectors[:, -1])
    filled = u @ np.nanmean(values, axis=0) + anomalies[:5, :2] @ np.linalg.inv(h[:2, :2]) @ (sizes[-1] * u[:2])
    np.testing.assert_allclose(
        first_component(values, covariance(values), QUIET) * np.sqrt(3), np.append(filled, values[5:] @ u)
    )
