import numpy as np
import pytest

from chd_toolbox.core.siting.strata import (
    knee,
)


@pytest.mark.parametrize("corner", [3, 7, 40])
def test_the_knee_of_two_lines(corner):
    x = np.arange(60)
    assert knee(np.where(x <= corner, 30 + 10.0 * (corner - x), 20 - 0.1 * x)) == corner
