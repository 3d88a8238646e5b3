import numpy as np
from sources import QUIET

from chd_toolbox.core.siting.first_component import covariance, first_component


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
