import numpy as np
import pytest
from naive_supply import best_share_met
from small_series import hourly_times, sunshine
from sources import QUIET

from chd_toolbox.core.scenarios.supply_mix import SupplyMixSettings, supply_mix
from chd_toolbox.core.scenarios.supply_roles import SupplyAndLoad


def ten_january_days(seed):
    rng = np.random.default_rng(seed)
    return SupplyAndLoad(
        times=hourly_times(240),
        wind=rng.random(240),
        solar=sunshine(240),
        load=8 + rng.random(240),
        baseload=np.full(240, 2.0),
    )


@pytest.mark.parametrize(("seed", "cap"), [(0, 0), (1, 10), (2, 30), (3, 60)])
def test_the_weights_match_trying_all(seed, cap):
    given = ten_january_days(seed)
    mix = supply_mix(given, SupplyMixSettings(cap=cap, weight_step=0.25, count=0), QUIET)
    expected = best_share_met(given, cap, wind_weights=np.arange(0, 40, 0.25), solar_weights=np.arange(0, 20, 0.25))
    assert mix.scores["all"].share_met == pytest.approx(expected)

    supply = mix.weights.wind * given.wind + mix.weights.solar * given.solar + given.baseload
    is_short = supply.reshape(10, 24).sum(axis=1) < 0.9 * given.load.reshape(10, 24).sum(axis=1)
    assert mix.scores["all"].days_short == is_short.sum()
    assert mix.scores["DJF"].days_short == is_short.sum()


def test_every_replicate_is_scored_and_a_season_without_data_has_no_scores():
    mix = supply_mix(ten_january_days(0), SupplyMixSettings(count=3), QUIET)
    assert [list(scores) for scores in mix.replicate_scores] == [["all", "DJF", "MAM", "JJA", "SON"]] * 3
    for season in ("MAM", "JJA", "SON"):
        scores = mix.scores[season]
        assert np.isnan([scores.share_met, scores.share_curtailed, scores.days_short]).all()
