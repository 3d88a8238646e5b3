import naive
import numpy as np
import pytest
from numpy.testing import assert_allclose
from sources import QUIET
from weather import GEOD

from chd_toolbox.core.correlation.fields import visit_fields
from chd_toolbox.core.correlation.rings import ring_means, ring_points
from chd_toolbox.core.preparation.opening import open_source
from chd_toolbox.core.reading.options import Reading


def field_at(data, lat, lon, blocks=1):
    found = []
    with open_source(data, Reading(), QUIET) as source:
        visit_fields(source, source.places.locate([lat], [lon])[0], 20_000, blocks, found.append, QUIET)
    return found[0]


@pytest.mark.parametrize(("lat", "lon"), [(55, 9.6), (50, 0), (59.5, 19.2)])
def test_ring_means_and_coverage_match_a_plain_loop(field, lat, lon):
    data = field.copy()
    data[:, 8:10, 10:20] = np.nan
    radii, rho = [20.0, 130.0, 477.0, 900.0, 3000.0], naive.correlations(data, lat, lon)
    expected = np.transpose([naive.ring_mean(data, rho, lat, lon, radius) for radius in radii])
    assert_allclose(ring_means(field_at(data, lat, lon), radii), expected, atol=1e-6)


@pytest.mark.parametrize("lat", [-90, -89.5, 0, 52, 88])
@pytest.mark.parametrize(("first_km", "last_km"), [(1, 170), (300, 2250), (9000, 10_900)])
def test_interpolated_ring_points_are_the_geodesics_own(lat, first_km, last_km):
    radii = np.linspace(first_km, last_km, 48)
    ring_lat, east = ring_points(lat, radii)
    bearing, metres = (a.copy() for a in np.broadcast_arrays(np.arange(360.0), radii[:, None] * 1000))
    x, y, _ = GEOD.fwd(0 * metres, 0 * metres + lat, bearing, metres)
    assert GEOD.inv(x, y, east, ring_lat)[2].max() < 1e-3
