import itertools

import numpy as np
import pytest
from sources import QUIET

from chd_toolbox.core.scenarios.supply_mix import Mixing, supply_mix
from chd_toolbox.core.series.named_series import Series
from chd_toolbox.core.series.times import Times


def hourly(*columns):
    return Series(Times(3600 * np.arange(len(columns[0]))), list("abcd"[: len(columns)]), np.column_stack(columns))


@pytest.mark.parametrize(("seed", "cap"), [(0, 0), (1, 10), (2, 30), (3, 60)])
def test_the_weights_match_trying_all(seed, cap):
    rng, hours = np.random.default_rng(seed), np.arange(240)
    wind, solar, load, base = (
        rng.random(240),
        np.maximum(np.sin(hours * np.pi / 12), 0),
        8 + rng.random(240),
        np.full(240, 2.0),
    )

    def met(weights):
        output = weights[0] * wind + weights[1] * solar
        is_within = np.maximum(output + base - load, 0).sum() <= cap / 100 * output.sum()
        return np.minimum(output + base, load).sum() / load.sum() * is_within

    mix = supply_mix(hourly(wind, solar, load, base), Mixing(cap, weight_step=0.25, count=3), QUIET)
    assert mix.scores[0, 0] == pytest.approx(
        max(map(met, itertools.product(np.arange(0, 40, 0.25), np.arange(0, 20, 0.25))))
    )
    daily = (mix.weights[0] * wind + mix.weights[1] * solar + base).reshape(10, 24).sum(axis=1)
    assert mix.scores[:2, 2].tolist() == [(daily < 0.9 * load.reshape(10, 24).sum(axis=1)).sum()] * 2
    assert np.isnan(mix.scores[2:]).all() and mix.replicates.shape == (3, 5, 3)
