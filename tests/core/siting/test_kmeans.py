import numpy as np
import pytest
from sklearn import cluster, decomposition, metrics
from sources import QUIET

from chd_toolbox.core.siting.strata import (
    KMeans,
    cluster_indices,
    principal_scores,
)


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
