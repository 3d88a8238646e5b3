import numpy as np
import pytest
from siting_data import six_noisy_groups
from sklearn.metrics import calinski_harabasz_score, davies_bouldin_score
from sources import QUIET

from chd_toolbox.core.siting.cluster_indices import cluster_indices
from chd_toolbox.core.siting.kmeans import kmeans_labels
from chd_toolbox.core.siting.principal_scores import principal_scores


@pytest.mark.parametrize(("cells", "steps"), [(300, 40), (30, 200), (2500, 12)])
def test_both_indices_match_scikit_learn(cells, steps):
    rng = np.random.default_rng(1)
    points = principal_scores(six_noisy_groups(cells, steps, rng))
    labels = kmeans_labels(points, count=6, restarts=1, rng=rng, progress=QUIET)
    indices = cluster_indices(points, labels)
    assert indices.davies_bouldin == pytest.approx(davies_bouldin_score(points, labels), rel=1e-4)
    assert indices.calinski_harabasz == pytest.approx(calinski_harabasz_score(points, labels), rel=1e-4)
