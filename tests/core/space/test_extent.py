import doctest

import numpy as np
import pytest

from chd_toolbox.core import ChdError, Extent
from chd_toolbox.core.space import extent


def test_the_docstrings_examples():
    outcome = doctest.testmod(extent)
    assert outcome.attempted
    assert not outcome.failed


@pytest.mark.parametrize("east", [-170, 190])
def test_a_box_across_the_antimeridian_includes_its_edges(east):
    lon = np.array([169.9, 170, 180, -170, 190, -169.9, np.nan])
    is_inside = Extent(0, 10, 170, east).contains(np.full(lon.size, 10), lon)
    assert is_inside.tolist() == [False, True, True, True, True, False, False]


@pytest.mark.parametrize("sides", [(10, 0, 0, 10), (0, 10, np.nan, 10)])
def test_what_is_no_box_is_refused(sides):
    with pytest.raises(ChdError, match="is not a box"):
        Extent(*sides)
