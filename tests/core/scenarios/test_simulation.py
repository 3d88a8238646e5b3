import numpy as np
import pytest
from sources import QUIET

from chd_toolbox.core.scenarios.simulation import Simulating, simulate
from chd_toolbox.core.scenarios.statistics import wind_statistics
from chd_toolbox.core.series.named_series import Series
from chd_toolbox.core.series.times import Times


def series(*columns, step=3600):
    return Series(Times(step * np.arange(len(columns[0]))), list("abc"[: len(columns)]), np.column_stack(columns))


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
