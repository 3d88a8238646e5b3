import numpy as np
import pytest
from numpy.testing import assert_array_equal
from sources import QUIET, read_all
from weather import on_grid

from chd_toolbox.core import ChdError, Progress
from chd_toolbox.core.series.extraction import extract

DATA = on_grid(np.arange(12.0).reshape(3, 2, 2), [50, 51], [0, 1])


def test_a_point_outside_keeps_its_column_and_gets_a_warning():
    said = []
    series = extract(read_all(DATA).source, ([50.9, 0], [0.2, 0]), None, Progress(warn=said.append))
    assert series.names == ["point_1", "point_2"]
    assert_array_equal(series.values[:, 0], DATA.sel(lat=51, lon=0))
    assert np.isnan(series.values[:, 1]).all()
    assert_array_equal(series.cells, [2, -1])
    assert_array_equal(series.lat, [51, np.nan])
    assert "left empty: point_2" in said[0]


@pytest.mark.parametrize(
    ("places", "message"), [(None, "is a grid, so it needs points"), (([0], [0]), "All points lie outside the data")]
)
def test_a_grid_needs_a_point_within_it(places, message):
    with pytest.raises(ChdError, match=message):
        extract(read_all(DATA).source, places, None, QUIET)
