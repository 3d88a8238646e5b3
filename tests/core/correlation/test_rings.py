import naive
import numpy as np
import pytest
from correlation_fields import field_at
from numpy.testing import assert_allclose
from weather import GEOD

from chd_toolbox.core.correlation.rings import ring_means, ring_points


@pytest.mark.parametrize(("lat", "lon"), [(55, 9.6), (50, 0), (59.5, 19.2)])
def test_ring_means_and_coverage_match_a_plain_loop(field, lat, lon):
    data = field.copy()
    data[:, 8:10, 10:20] = np.nan
    radii_km = [20.0, 130.0, 477.0, 900.0, 3000.0]
    rho = naive.correlations(data, lat, lon)
    expected_means, expected_coverage = zip(*(naive.ring_mean(data, rho, lat, lon, km) for km in radii_km))

    means, coverage = ring_means(field_at(data, lat, lon), radii_km)
    assert_allclose(means, expected_means, atol=1e-6)
    assert_allclose(coverage, expected_coverage, atol=1e-6)


@pytest.mark.parametrize("lat", [-90, -89.5, 0, 52, 88])
@pytest.mark.parametrize(("first_km", "last_km"), [(1, 170), (300, 2250), (9000, 10_900)])
def test_interpolated_ring_points_are_within_a_millimetre_of_the_geodesics(lat, first_km, last_km):
    radii_km = np.linspace(first_km, last_km, 48)
    bearings, metres = np.meshgrid(np.arange(360.0), radii_km * 1000)
    true_lon, true_lat, _ = GEOD.fwd(np.zeros(metres.shape), np.full(metres.shape, float(lat)), bearings, metres)

    ring_lat, degrees_east = ring_points(lat, radii_km)
    _, _, miss_metres = GEOD.inv(true_lon, true_lat, degrees_east, ring_lat)
    assert miss_metres.max() < 1e-3
