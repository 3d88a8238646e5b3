import naive
import numpy as np
import pytest
from numpy.testing import assert_allclose
from weather import on_grid

from chd_toolbox.core import ChdError, correlation_map


def test_one_origins_correlation_matches_pandas(field):
    assert_allclose(correlation_map(field, (55, 9.6)).rho, naive.correlations(field, 55, 9.6), atol=1e-6)


def test_an_origin_off_the_grid_is_refused(field):
    with pytest.raises(ChdError, match="outside the data"):
        correlation_map(field, (9.6, 55))


def test_a_constant_origin_is_refused():
    constant = on_grid(np.ones((200, 2, 2)), [0, 1], [0, 1])
    with pytest.raises(ChdError, match="constant or empty"):
        correlation_map(constant, (0, 0))
