import numpy as np
import pytest
from siting_data import six_noisy_groups
from sklearn.decomposition import PCA

from chd_toolbox.core.siting.principal_scores import principal_scores


@pytest.mark.parametrize(("cells", "steps"), [(300, 40), (30, 200), (2500, 12)])
def test_the_scores_match_scikit_learn_but_for_their_signs(cells, steps):
    series = six_noisy_groups(cells, steps, np.random.default_rng(1))
    expected = PCA(0.9, svd_solver="full").fit_transform(series.astype(float))
    np.testing.assert_allclose(abs(principal_scores(series)), abs(expected), atol=5e-3)
