import numpy as np
import pytest
from scipy import stats

from chd_toolbox.core.scenarios.weibull import Weibull


@pytest.mark.parametrize(("shape", "scale"), [(0.6, 1e-3), (2, 9), (40, 1e5)])
def test_the_fit_matches_scipy(shape, scale):
    speeds = scale * np.random.default_rng(0).weibull(shape, 500)
    expected = stats.weibull_min.fit(speeds / scale, floc=0)
    fitted = Weibull.fit(np.append(speeds, [0] * 125 + [np.nan]))
    assert (fitted.shape, fitted.scale / scale, fitted.calm_share) == pytest.approx(
        (expected[0], expected[2], 0.2), rel=1e-4
    )


def test_the_far_tails_are_finite_and_exact():
    scores, weibull = np.array([-8, -3, 0, 3, 9, 20, 37.0]), Weibull(2, 8)
    assert weibull.from_normal(scores)[1:] == pytest.approx(8 * np.sqrt(-np.log(stats.norm.sf(scores[1:]))))
    assert weibull.to_normal(weibull.from_normal(scores[1:])) == pytest.approx(scores[1:], abs=1e-8)
    assert np.isfinite(weibull.from_normal(np.array([-60.0, 60]))).all()
