import numpy as np
import pytest
from sources import QUIET

from chd_toolbox.core.sampling.experiment import Experiment, SyntheticProbe, run_trial
from chd_toolbox.core.sampling.loop import History, run_sampler
from chd_toolbox.core.sampling.samplers import SAMPLERS
from chd_toolbox.core.sampling.stopping import STOPPING_RULES


def proposed(sampler, estimates=(400.0,), wanted=(100.0, 4000.0, 2050.0), runs=4000):
    estimates = np.tile(estimates, (runs, 1))
    history = History(np.tile(wanted, (runs, 1)), estimates, estimates * 0 + 10)
    return SAMPLERS[sampler].propose(history, np.random.default_rng(0))


@pytest.mark.parametrize(("sampler", "scatter"), [("uncertainty", 7.8), ("systematic", 14.8), ("random", 15.8)])
def test_scatter_after_100_iterations_matches_the_reference(sampler, scatter):
    trial = run_trial(Experiment(runs=400, iterations=100), sampler, QUIET)
    # The reference has 150 runs and this has 400, so their ratio is uncertain by 7%.
    assert trial.halving_km[:, -1].std() == pytest.approx(scatter, rel=0.14)


def test_systematic_sampling_stops_where_the_reference_does():
    trial = run_trial(Experiment(runs=200, iterations=150), "systematic", QUIET)
    assert np.median(trial.at_stop("triple17")[2]) == pytest.approx(343, abs=20)


@pytest.mark.parametrize("rule", STOPPING_RULES)
def test_reading_off_a_rule_equals_stopping_by_it(rule):
    experiment = Experiment(runs=2, iterations=120, noise=0.02)
    read_off = run_trial(experiment, "uncertainty", QUIET).at_stop(rule)
    probe, rng = SyntheticProbe(experiment, np.arange(2)), np.random.default_rng(1)
    stopped = run_sampler(probe, SAMPLERS["uncertainty"], STOPPING_RULES[rule], 2, rng, QUIET)
    np.testing.assert_allclose(read_off, [stopped.halving_km, stopped.sigma_km, stopped.samples])


def test_the_noise_is_normal_and_depends_only_on_run_kilometre_and_visit():
    runs, distance = np.arange(50), np.tile(np.arange(100.0, 500), (50, 1))
    one, other = (SyntheticProbe(Experiment(), runs) for _ in range(2))
    first, again = (one.measure(runs, distance)[1] - 2 ** (-distance / 400) for _ in range(2))
    np.testing.assert_allclose(other.measure(runs, distance[:, ::-1])[1][:, ::-1] - 2 ** (-distance / 400), first)
    assert (first.mean(), first.std(), (abs(first) > 0.3).mean()) == pytest.approx((0, 0.15, 0.0455), abs=0.004)
    for a, b in ((first, again), (first[1:], first[:-1]), (first[:, 1:], first[:, :-1])):
        assert abs(np.corrcoef(a.ravel(), b.ravel())[0, 1]) < 0.025


def test_each_sampler_proposes_what_the_thesis_says():
    assert ((proposed("systematic") - 100) // 975 == [0, 1, 2, 3]).all()
    assert proposed("random").mean(axis=0) == pytest.approx(2050, abs=60)
    greedy = proposed("greedy")
    assert (np.sort(greedy[:, :2]) == [1075, 3025]).all()
    assert set(greedy[:, 2]) == {587.5, 1562.5, 2537.5, 3512.5} and (greedy[:, 2] != greedy[:, 3]).all()
    assert proposed("binary")[0].tolist() == [250, 2200]
    assert proposed("binary", (900.0, 500.0)).mean(axis=0) == pytest.approx([400, 200, 2250, 700], abs=50)
    assert proposed("binary", (300.0, 400.0)).mean(axis=0) == pytest.approx([1300, 3100, 250, 350], abs=50)


@pytest.mark.parametrize(
    ("hybrid", "other", "switched"), [("usr", "systematic", 6), ("ua", "binary", 6), ("u5", "systematic", 4)]
)
def test_hybrids_switch_when_the_thesis_says(hybrid, other, switched):
    for iterations, like in (
        (switched - 1, "uncertainty"),
        (switched, other),
        (10, "uncertainty" if hybrid == "u5" else other),
    ):
        state = ([400.0] * (iterations + 1), [500.0] * (3 + 4 * iterations), 3)
        np.testing.assert_array_equal(proposed(hybrid, *state), proposed(like, *state))
