import naive
import numpy as np
import pytest
from scipy.optimize import curve_fit
from weather import HARMONIE, known_field, pair_geodesics, real

from chd_toolbox.core import ChdError, Extent, chd_points, chd_random
from chd_toolbox.core.halving.estimators import METHODS
from chd_toolbox.core.sampling.stopping import STOPPING_RULES


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("level", [0.3, 0.7, np.exp(-1)])
def test_every_method_finds_every_level(field, method, level):
    result = chd_points(field, [(55, 10)], method=method, level=level)
    assert result.chd_km.item() == pytest.approx(-200 * np.log2(level), abs=12 if method in ("exact", "ring") else 0.01)


@pytest.mark.parametrize(
    ("method", "stop"), zip([m for m in METHODS if m not in ("exact", "ring", "fit")], [*STOPPING_RULES, "triple17"])
)
def test_the_samplers_and_rules_work_on_the_real_grid(method, stop):
    result = chd_points(real(HARMONIE), [(56, 8)], variable="u100,v100", method=method, stop=stop, runs=3)
    assert result.status.item() == "ok" and result.chd_km.item() == pytest.approx(229, rel=0.3)


def test_fit_is_the_curve_through_every_cell_in_range():
    data = known_field(steps=100)
    lat, lon = (axis.ravel() for axis in np.meshgrid(data.lat, data.lon, indexing="ij"))
    distance, rho = pair_geodesics(lat, lon)[1][0], naive.correlations(data, 50, 0).ravel()
    (halving,), variance = curve_fit(lambda d, D: 2 ** (-d / D), distance[distance >= 100], rho[distance >= 100], [200])
    result = chd_points(data, [(50, 0)], method="fit")
    assert (result.chd_km.item(), result.sigma_km.item()) == pytest.approx((halving, variance[0, 0] ** 0.5), rel=1e-4)
    assert result.samples == (distance >= 100).sum()


def test_uncertainty_sampling_matches_the_harmonie_reference():
    box = Extent(54.5, 62.5, 7, 15.5)
    result = chd_random(real(HARMONIE), 200, extent=box, variable="u100,v100", convert="wind_cf")
    # Two standard errors of a share among 200 origins are 6 to 7 points.
    assert result.mean_samples == pytest.approx(53, abs=3)
    assert result.share_within == pytest.approx(0.79, abs=0.06)
    assert result.share_both_circles == pytest.approx(0.42, abs=0.07)


@pytest.mark.parametrize("method", ["uncertainty", "exact"])
@pytest.mark.parametrize("level", [0.5, 0.3, 0.7, np.exp(-1)])
def test_a_known_field_is_recovered(field, method, level):
    result = chd_points(field, [(55, 10), (53.1, 6)], method=method, level=level)
    # Rings fall in stairs on cells of 55 km; the fit sees the curve itself.
    assert result.chd_km.values == pytest.approx(-200 * np.log2(level), abs=12 if method == "exact" else 0.01)


def test_runs_are_averaged():
    data = known_field(steps=200)
    singles = [chd_points(data, [(55, 10)], seed=seed) for seed in range(30)]
    many = chd_points(data, [(55, 10)], runs=30)
    spread = np.std([single.chd_km for single in singles], ddof=1)
    assert many.spread_km.item() == pytest.approx(spread, rel=0.5)
    assert many.chd_km.item() == pytest.approx(np.mean([single.chd_km for single in singles]), abs=spread)
    assert np.isnan(singles[0].spread_km.item())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "best"}, "choose one of uncertainty, exact"),
        ({"level": 1}, "level= is 1"),
        ({"runs": 0}, "runs= needs a whole number of at least 1, not 0"),
    ],
)
def test_wrong_options(field, options, message):
    with pytest.raises(ChdError, match=message):
        chd_points(field, [(55, 10)], **options)
