import numpy as np
import pytest
from sources import QUIET

from chd_toolbox.core.scenarios.curtailment import fit_curtailment, simulate_curtailment
from chd_toolbox.core.series.named_series import Series
from chd_toolbox.core.series.times import Times


def series(*columns, step=3600):
    return Series(Times(step * np.arange(len(columns[0]))), list("abc"[: len(columns)]), np.column_stack(columns))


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
