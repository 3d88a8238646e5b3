import numpy as np
import pytest
from small_series import hourly
from sources import QUIET

from chd_toolbox.core import ChdError
from chd_toolbox.core.scenarios.simulation import SimulationSettings, simulate
from chd_toolbox.core.scenarios.statistics import wind_statistics
from chd_toolbox.core.series.named_series import Series

#: Four years.
HOURS = np.arange(35_040)
HOURS_IN_YEAR = 8766


@pytest.mark.parametrize(("step_hours", "steps"), [(1 / 6, 200_000), (1, 50_000), (6, 20_000)])
def test_given_parameters_are_recovered_at_any_step_and_across_gaps(step_hours, steps):
    settings = SimulationSettings(count=1, shape=2.2, scale=9, decay=0.08, steps=steps, step_hours=step_hours)
    drawn = simulate(None, settings, QUIET)
    is_kept = np.random.default_rng(0).random(steps) < 0.8
    (row,) = wind_statistics(Series(drawn.times[is_kept], drawn.names, drawn.values[is_kept]), QUIET)
    assert row.shape == pytest.approx(2.2, rel=0.07)
    assert row.scale == pytest.approx(9, rel=0.07)
    assert row.decay == pytest.approx(0.08, rel=0.07)


def plain_wind(decay, seed):
    settings = SimulationSettings(count=1, shape=2, scale=8, decay=decay, steps=HOURS.size, seed=seed)
    return simulate(None, settings, QUIET).values[:, 0]


@pytest.fixture(scope="module")
def record():
    """Site a has calms and cycles. Site b is correlated with it, and has a shorter memory."""
    slow = plain_wind(decay=0.05, seed=1)
    quick = plain_wind(decay=0.2, seed=2)
    yearly = 1 + 0.3 * np.cos(HOURS / HOURS_IN_YEAR * 2 * np.pi)
    daily = 1 + 0.2 * np.sin(HOURS * np.pi / 12)
    return hourly(a=np.where(slow < 2, 0, slow) * yearly * daily, b=0.6 * slow + 0.4 * quick)


@pytest.fixture(scope="module")
def drawn(record):
    """The simulated columns, by name."""
    series = simulate(record, SimulationSettings(count=3, cycles=True), QUIET)
    return dict(zip(series.names, series.values.T))


@pytest.fixture(scope="module")
def replicates_of_a(drawn):
    return np.column_stack([drawn["a_1"], drawn["a_2"], drawn["a_3"]])


def test_replicates_are_numbered_within_each_site(drawn):
    assert list(drawn) == ["a_1", "a_2", "a_3", "b_1", "b_2", "b_3"]


def test_sites_are_correlated_within_a_replicate_only(record, drawn):
    expected = np.corrcoef(record.values.T)[0, 1]
    assert np.corrcoef(drawn["a_1"], drawn["b_1"])[0, 1] == pytest.approx(expected, abs=0.04)
    assert abs(np.corrcoef(drawn["a_1"], drawn["b_2"])[0, 1]) < 0.1


def test_the_share_of_calms_survives(record, replicates_of_a):
    assert (replicates_of_a == 0).mean() == pytest.approx((record.values[:, 0] == 0).mean(), abs=0.01)


@pytest.mark.parametrize(
    "chosen",
    [
        pytest.param(HOURS % 24 == 6, id="morning"),
        pytest.param(HOURS % 24 == 18, id="evening"),
        pytest.param(HOURS % HOURS_IN_YEAR < 700, id="January"),
        pytest.param(abs(HOURS % HOURS_IN_YEAR - 4700) < 330, id="July"),
    ],
)
def test_the_cycles_survive(record, replicates_of_a, chosen):
    assert replicates_of_a[chosen].mean() == pytest.approx(record.values[chosen, 0].mean(), rel=0.08)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"shape": 2, "scale": 8}, "nothing to simulate from"),
        ({"shape": 2, "scale": 8, "decay": 0.1, "cycles": True}, "Cycles can only be fitted to a record"),
        ({"step_hours": 0}, "Set step_hours= to a number above zero"),
    ],
)
def test_unusable_settings_are_refused(options, cause):
    with pytest.raises(ChdError, match=cause):
        simulate(None, SimulationSettings(**options), QUIET)
