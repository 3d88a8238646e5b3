import numpy as np
import pytest
from scipy import stats
from sources import QUIET

from chd_toolbox.core.scenarios.curtailment import fit_curtailment, onto_steps, simulate_curtailment
from chd_toolbox.core.scenarios.simulation import Simulating, simulate
from chd_toolbox.core.scenarios.statistics import wind_rose, wind_statistics
from chd_toolbox.core.scenarios.weibull import Weibull
from chd_toolbox.core.series.named_series import Series
from chd_toolbox.core.series.times import Times


def series(*columns, step=3600):
    return Series(Times(step * np.arange(len(columns[0]))), list("abc"[: len(columns)]), np.column_stack(columns))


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


@pytest.mark.parametrize("step_hours", [1 / 6, 1, 6])
def test_given_parameters_are_recovered_at_any_step_and_across_gaps(step_hours):
    settings = Simulating(1, shape=2.2, scale=9, decay=0.08, steps=200_000, step_hours=step_hours)
    drawn = simulate(None, settings, QUIET)
    kept = np.random.default_rng(0).random(200_000) < 0.8
    (row,) = wind_statistics(Series(drawn.times[kept], drawn.names, drawn.values[kept]), QUIET)
    assert (row.shape, row.scale, row.decay) == pytest.approx((2.2, 9, 0.08), rel=0.07)


def test_cycles_calms_and_the_correlation_between_sites_survive():
    a, b = (
        simulate(None, Simulating(1, 2, 8, decay, 35_040, seed=seed), QUIET).values[:, 0]
        for seed, decay in ((1, 0.05), (2, 0.2))
    )
    hours = np.arange(35_040)
    cycle = (1 + 0.3 * np.cos(hours / 8766 * 2 * np.pi)) * (1 + 0.2 * np.sin(hours * np.pi / 12))
    record = series(np.where(a < 2, 0, a) * cycle, 0.6 * a + 0.4 * b)
    drawn = simulate(record, Simulating(3, cycles=True), QUIET)
    assert drawn.names == ["a_1", "a_2", "a_3", "b_1", "b_2", "b_3"]
    assert np.corrcoef(drawn.values.T)[0, 3] == pytest.approx(np.corrcoef(record.values.T)[0, 1], abs=0.04)
    assert abs(np.corrcoef(drawn.values.T)[0, 4]) < 0.1
    assert (drawn.values[:, :3] == 0).mean() == pytest.approx((a < 2).mean(), abs=0.01)
    for chosen in (hours % 24 == 6, hours % 24 == 18, hours % 8766 < 700, abs(hours % 8766 - 4700) < 330):
        assert drawn.values[chosen, :3].mean() == pytest.approx(record.values[chosen, 0].mean(), rel=0.08)


def test_the_rose_counts_north_on_both_sides():
    shares, _ = wind_rose(np.array([1.0, 2, 3, 4, 0, 5]), np.array([350, 10, 360, 90, 180, np.nan]))
    assert shares.sum(axis=0)[[0, 3, 6]].tolist() == [0.75, 0.25, 0]


def test_wind_is_interpolated_but_not_across_a_gap():
    found = onto_steps(
        np.array([1, 3, 5, np.nan, 7, 9]),
        Times(np.array([0, 10, 20, 30, 40, 90])),
        Times(np.array([-5, 5, 20, 25, 40, 60, 90, 95])),
    )
    np.testing.assert_array_equal(found, [np.nan, 2, 5, np.nan, 7, np.nan, 9, np.nan])


def test_known_coefficients_are_recovered_and_simulated():
    rng, steps = np.random.default_rng(0), 40_000
    a, b = np.array([[0, -5, -6], [1, 0, -4], [2, 1, 0.0]]), np.array([[0, 1.5, 1.5], [-1, 0, 1.2], [-2, -1, 0]])
    speed, state = 1 + 8 * rng.weibull(2, steps), np.zeros(steps, dtype=int)
    for step, noise in enumerate(rng.gumbel(size=(steps - 1, 3))):
        state[step + 1] = np.argmax(a[state[step]] + b[state[step]] * np.log(speed[step]) + noise)
    percent = np.array([0, 4.0, 60])[state]
    percent[1000:1100] = np.nan
    model = fit_curtailment(series(percent), series(speed), np.array([0.0, 10]), 0.25, QUIET)
    assert model.counts.sum() == steps - 1 - 101
    np.testing.assert_allclose(model.coefficients[0], a, atol=0.35)  # about two standard errors of the least certain
    np.testing.assert_allclose(model.coefficients[1], b, atol=0.16)
    assert model.wind_likelihood > model.chain_likelihood + 0.02
    drawn = simulate_curtailment(model, series(speed[:3000]), 20, 1, QUIET).values
    for windy in (speed[:2999] > 10, speed[:2999] < 5):
        same = (speed[:-1] > 10) if speed[:2999][windy][0] > 10 else (speed[:-1] < 5)
        assert drawn[1:][windy].mean() == pytest.approx(np.nanmean(percent[1:][same]), rel=0.08)
