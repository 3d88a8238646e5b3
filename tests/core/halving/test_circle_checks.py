"""A sampler's circle checks, and the summary of them, against the plain loops of ``naive``."""

import naive
import numpy as np
import pytest
from weather import known_field

from chd_toolbox.core import chd_points


def test_the_checks_and_their_shares_match_a_plain_loop():
    # On so short a record the correlations stray from the curve, and some checks fail.
    data = known_field(lat=np.arange(52, 57.6, 0.5), lon=np.arange(4, 16), steps=100)
    origins = [(55, 10), (54, 7), (52, 4), (57.5, 9), (53, 13), (56, 15)]
    result = chd_points(data, origins)

    within = []
    both_circles = []
    for origin, row in zip(origins, result.to_dataframe().itertuples()):
        rho = naive.correlations(data, *origin)
        at_chd, coverage = naive.ring_mean(data, rho, *origin, row.chd_km)
        small, _ = naive.ring_mean(data, rho, *origin, row.chd_km - 2 * row.sigma_km)
        big, _ = naive.ring_mean(data, rho, *origin, row.chd_km + 2 * row.sigma_km)
        assert (row.rho_chd, row.rho_small, row.rho_big) == pytest.approx((at_chd, small, big), abs=1e-5)
        assert row.coverage == pytest.approx(coverage)
        assert row.ok_chd == (abs(at_chd - 0.5) <= 0.05)
        assert row.ok_small == (small > 0.5)
        assert row.ok_big == (big < 0.5)
        within.append(row.ok_chd)
        both_circles.append(small > 0.5 > big)

    assert 0 < np.mean(both_circles) < 1
    assert result.share_within == pytest.approx(np.mean(within))
    assert result.share_both_circles == pytest.approx(np.mean(both_circles))
    assert result.mean_samples == pytest.approx(result.samples.values.mean())
