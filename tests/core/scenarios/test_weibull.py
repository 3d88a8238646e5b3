import numpy as np
import pytest
from scipy import stats

from chd_toolbox.core.scenarios.weibull import Weibull


@pytest.mark.parametrize(("shape", "scale"), [(0.6, 1e-3), (2, 9), (40, 1e5)])
def test_the_fit_matches_scipy(shape, scale):
    speeds = scale * np.random.default_rng(0).weibull(shape, 500)
    expected_shape, _, expected_scale_ratio = stats.weibull_min.fit(speeds / scale, floc=0)
    fitted = Weibull.fit(np.concatenate([speeds, np.zeros(125), [np.nan]]))
    assert fitted.shape == pytest.approx(expected_shape, rel=1e-4)
    assert fitted.scale / scale == pytest.approx(expected_scale_ratio, rel=1e-4)
    assert fitted.calm_share == pytest.approx(0.2)


def test_the_far_tails_are_finite_and_exact():
    weibull = Weibull(shape=2, scale=8)
    scores = np.array([-3, 0, 3, 9, 20, 37.0])
    speeds = weibull.from_normal(scores)
    assert speeds == pytest.approx(8 * np.sqrt(-np.log(stats.norm.sf(scores))))
    assert weibull.to_normal(speeds) == pytest.approx(scores, abs=1e-8)
    assert np.isfinite(weibull.from_normal(np.array([-60.0, -8, 60]))).all()


def test_the_density_at_the_scale():
    assert Weibull(shape=2, scale=8).density(np.array([8.0])) == pytest.approx([2 / 8 / np.e])
