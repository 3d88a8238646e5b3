import numpy as np
import pytest
from sources import QUIET
from weather import GEOD

from chd_toolbox.core.correlation.fields import visit_fields
from chd_toolbox.core.preparation.opening import open_source
from chd_toolbox.core.reading.options import Reading
from chd_toolbox.core.sampling.probe import GridProbe


def correlation_field(data, origin):
    found = []
    with open_source(data, Reading(), QUIET) as source:
        visit_fields(source, np.array([origin]), 4000, 1, found.append, QUIET)
    return found[0]


def test_algorithm_3_takes_each_cell_once_and_measures_its_distance_again(field):
    data = field[:, :5, :5].copy()
    data[:, 0, 0] = 3.0
    middle_cell = 12
    origin = (51, 1.6)
    constant = (50, 0)
    places = [(lat, lon) for lat in data.lat.values for lon in data.lon.values]
    usable = [place for place in places if place not in (origin, constant)]
    expected_km = [GEOD.inv(origin[1], origin[0], lon, lat)[2] / 1000 for lat, lon in usable]

    probe = GridProbe(correlation_field(data, middle_cell), runs=1, rng=np.random.default_rng(0))
    more_than_there_are_cells = np.full((1, 30), 70.0)
    distance_km, rho = probe.measure(np.array([0]), more_than_there_are_cells)

    is_found = ~np.isnan(rho)
    assert sorted(distance_km[is_found]) == pytest.approx(sorted(expected_km))
    assert rho[is_found] == pytest.approx(2 ** (-distance_km[is_found] / 200), abs=1e-6)
