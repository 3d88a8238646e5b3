import numpy as np
from sources import QUIET

from chd_toolbox.core.siting.first_component import covariance_matrix, first_component


def test_the_first_component_follows_equations_3_1_and_3_2():
    rng = np.random.default_rng(2)
    values = 10 + rng.standard_normal((200, 1)) * [2, 3, 4] + rng.standard_normal((200, 3))
    values[:5, 2] = np.nan

    means = np.nanmean(values, axis=0)
    anomalies = values - means
    h = anomalies[5:].T @ anomalies[5:] / 195
    eigenvalues, eigenvectors = np.linalg.eigh(h)
    u = abs(eigenvectors[:, -1])
    by_equation_3_1 = values[5:] @ u
    by_equation_3_2 = u @ means + anomalies[:5, :2] @ np.linalg.inv(h[:2, :2]) @ (eigenvalues[-1] * u[:2])

    found = first_component(values, covariance_matrix(values), QUIET) * np.sqrt(3)
    np.testing.assert_allclose(found[5:], by_equation_3_1)
    np.testing.assert_allclose(found[:5], by_equation_3_2)
