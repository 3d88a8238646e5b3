import numpy as np
import pytest

from chd_toolbox.core.siting.knee import knee


@pytest.mark.parametrize("corner", [3, 7, 40])
def test_the_knee_of_two_lines(corner):
    x = np.arange(60)
    steep = 30 + 10.0 * (corner - x)
    flat = 20 - 0.1 * x
    assert knee(np.where(x <= corner, steep, flat)) == corner
