import numpy as np
import pytest
from siting_data import six_noisy_groups
from sklearn.cluster import KMeans
from sources import QUIET

from chd_toolbox.core.siting.kmeans import kmeans_labels
from chd_toolbox.core.siting.principal_scores import principal_scores


def sum_of_squares(points, labels):
    clusters = [points[labels == label] for label in np.unique(labels)]
    return sum(((members - members.mean(axis=0)) ** 2).sum() for members in clusters)


@pytest.mark.parametrize(("cells", "steps"), [(300, 40), (30, 200), (2500, 12)])
def test_the_clusters_are_as_tight_as_scikit_learns(cells, steps):
    rng = np.random.default_rng(1)
    points = principal_scores(six_noisy_groups(cells, steps, rng))
    labels = kmeans_labels(points, count=6, restarts=20, rng=rng, progress=QUIET)
    theirs = KMeans(6, n_init=20, random_state=0).fit(points)
    assert labels.max() == 5
    assert sum_of_squares(points, labels) <= 1.005 * theirs.inertia_
