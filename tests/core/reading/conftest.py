import numpy as np
import pytest
from weather import on_grid


@pytest.fixture
def small():
    return on_grid(np.random.default_rng(0).uniform(1, 20, (40, 4, 5)), [50, 51, 52, 53], [-2, -1, 0, 1, 2])
