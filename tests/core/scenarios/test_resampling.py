import itertools

import numpy as np
import pytest
from sources import QUIET

from chd_toolbox.core.scenarios.bootstrap import Resampling, departures, pools, resample
from chd_toolbox.core.scenarios.displacement import Displacing, altered_difference, incremental_selection
from chd_toolbox.core.scenarios.supply_mix import Mixing, supply_mix
from chd_toolbox.core.series.named_series import Series
from chd_toolbox.core.series.times import Times

X = np.random.default_rng(0).random((60, 1))


def hourly(*columns):
    return Series(Times(3600 * np.arange(len(columns[0]))), list("abcd"[: len(columns)]), np.column_stack(columns))


@pytest.mark.parametrize(("method", "offsets"), [("sbb", [-1, 0, 1]), ("nnlb", [-3, -2, -1])])
@pytest.mark.parametrize("include_self", [True, False])
def test_pools_match_a_plain_loop(method, offsets, include_self):
    windows = [np.array([X[(step + offset) % 60, 0] for offset in offsets]) for step in range(60)]
    expected = [
        sorted((j for j in range(60) if include_self or j != i), key=lambda j: np.linalg.norm(windows[i] - windows[j]))[
            :7
        ]
        for i in range(60)
    ]
    assert pools(X, Resampling(method, 3, 7, include_self=include_self), QUIET).tolist() == expected


def test_among_equal_windows_a_step_is_first_or_absent():
    assert (pools(X * 0, Resampling(), QUIET)[:, 0] == np.arange(60)).all()
    assert (pools(X * 0, Resampling(include_self=False), QUIET) != np.arange(60)[:, None]).all()


@pytest.mark.parametrize(("method", "kernel"), [("sbb", [1 / 3] * 3), ("nnlb", [6 / 11, 3 / 11, 2 / 11])])
def test_the_kernels(method, kernel):
    settings = Resampling(method, pool=3, count=2000)
    drawn, nearest = resample(X, settings, QUIET)[:, 0], X[pools(X, settings, QUIET), 0]
    assert [(drawn == nearest[:, [rank]]).mean() for rank in range(3)] == pytest.approx(kernel, abs=0.005)


def test_joint_resampling_keeps_the_correlation():
    values = np.random.default_rng(1).multivariate_normal([0, 0], [[1, 900], [900, 1e6]], 500)
    joint, apart = (
        np.corrcoef(resample(values, Resampling("nnlb", count=1, joint=j), QUIET)[:, :, 0].T)[0, 1]
        for j in (True, False)
    )
    assert joint == pytest.approx(0.9, abs=0.03) and apart < 0.3


def test_departures_wrap_the_last_period():
    found = departures(np.ones(5), np.array([[0.5, 1, 1, 1.3, 1]]).T, Times(86_400 * np.arange(5)), 48, 10)
    assert (found.underage[0], found.overage[0], found.under_per_year[0]) == pytest.approx((1.0, 0.3, 2 * 365 / 6))


def test_incremental_selection():
    level, small = np.full(20_000, 100.0), np.tile([0, 1, -1, np.nan], 5000)

    def offsets(**options):
        return (
            hourly(level, small).values
            - incremental_selection(hourly(level, small), Displacing(**options), QUIET).values
        ).T

    normal, bounded = offsets(offset=3, spread=4, min_share=-0.5)
    assert (normal.mean(), normal.std()) == pytest.approx((3, 4), abs=0.1)
    assert [(bounded[k::4].min(), bounded[k::4].max()) for k in range(3)] == [(0, 0), (-0.5, 1), (-1, 0.5)]
    assert np.isnan(bounded[3::4]).all()
    assert (offsets(probability=0.75)[0] > 0).mean() == pytest.approx(0.75, abs=0.01)
    exponential = offsets(method="exponential", offset=-2)[0]
    assert exponential.max() <= 0 and (exponential.mean(), exponential.std()) == pytest.approx((-2, 2), abs=0.06)


@pytest.mark.parametrize(
    ("options", "expected"), [({}, [3, 7, 0]), ({"only_lower": True}, [3, 6, 0]), ({"non_negative": False}, [3, 7, -3])]
)
def test_the_altered_difference(options, expected):
    assert (
        altered_difference(hourly([4.0, 6, 1]), hourly([6.0, 4, 9]), Displacing(**options), QUIET)
        .values.ravel()
        .tolist()
        == expected
    )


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
