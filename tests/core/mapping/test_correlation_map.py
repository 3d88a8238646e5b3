import naive
import numpy as np
import pytest
from numpy.testing import assert_allclose
from weather import on_grid

from chd_toolbox.core import ChdError, correlation_map


def test_one_origins_correlation(field):
    assert_allclose(correlation_map(field, (55, 9.6)).rho, naive.correlations(field, 55, 9.6), atol=1e-6)
    with pytest.raises(ChdError, match="outside the data"):
        correlation_map(field, (9.6, 55))
    with pytest.raises(ChdError, match="constant or empty"):
        correlation_map(on_grid(np.ones((200, 2, 2)), [0, 1], [0, 1]), (0, 0))
