import numpy as np
import pytest
from weather import on_grid


@pytest.fixture
def small():
    """Random speeds for 40 hours on 4 by 5 cells, which a test may change."""
    speeds = np.random.default_rng(0).uniform(1, 20, (40, 4, 5))
    return on_grid(speeds, lat=[50, 51, 52, 53], lon=[-2, -1, 0, 1, 2])
