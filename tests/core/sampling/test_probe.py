import numpy as np
import pytest
from sources import QUIET
from weather import GEOD

from chd_toolbox.core.correlation.fields import visit_fields
from chd_toolbox.core.preparation.opening import open_source
from chd_toolbox.core.reading.options import Reading
from chd_toolbox.core.sampling.probe import GridProbe


def test_algorithm_3_takes_each_cell_once_and_measures_its_distance_again(field):
    data, found = field[:, :5, :5].copy(), []
    data[:, 0, 0] = 3.0
    with open_source(data, Reading(), QUIET) as source:
        visit_fields(source, np.array([12]), 4000, 1, found.append, QUIET)
    distance, rho = GridProbe(found[0], 1, np.random.default_rng(0)).measure(np.array([0]), np.full((1, 30), 70.0))
    usable = [(y, x) for y in data.lat.values for x in data.lon.values if (y, x) not in ((51, 1.6), (50, 0))]
    expected = [GEOD.inv(1.6, 51, x, y)[2] / 1000 for y, x in usable]
    distance, rho = distance[~np.isnan(rho)], rho[~np.isnan(rho)]
    assert sorted(distance) == pytest.approx(sorted(expected))
    assert rho == pytest.approx(2 ** (-distance / 200), abs=1e-6)
