import numpy as np
import pytest
from sources import QUIET

from chd_toolbox.core import ChdError
from chd_toolbox.core.sampling.experiment import Experiment, run_trial
from chd_toolbox.core.sampling.loop import run_sampler
from chd_toolbox.core.sampling.samplers import SAMPLERS
from chd_toolbox.core.sampling.stopping import STOPPING_RULES

#: With little noise, every rule is met well before the last iteration.
QUIET_EXPERIMENT = Experiment(runs=2, iterations=120, noise=0.02)


@pytest.fixture(scope="module")
def quiet_trial():
    return run_trial(QUIET_EXPERIMENT, "uncertainty", QUIET)


@pytest.mark.parametrize(("sampler", "scatter_km"), [("uncertainty", 7.8), ("systematic", 14.8), ("random", 15.8)])
def test_scatter_after_100_iterations_matches_the_reference(sampler, scatter_km):
    trial = run_trial(Experiment(runs=400, iterations=100), sampler, QUIET)
    # The reference has 150 runs and this has 400, so their ratio is uncertain by 7%.
    assert trial.halving_km[:, -1].std() == pytest.approx(scatter_km, rel=0.14)


def test_systematic_sampling_stops_where_the_reference_does():
    trial = run_trial(Experiment(runs=200, iterations=150), "systematic", QUIET)
    assert np.median(trial.at_stop("triple17").samples) == pytest.approx(343, abs=20)


@pytest.mark.parametrize("rule", STOPPING_RULES)
def test_reading_off_a_rule_equals_stopping_by_it(quiet_trial, rule):
    probe = QUIET_EXPERIMENT.probe(np.arange(2))
    rng = np.random.default_rng(QUIET_EXPERIMENT.seed)
    stopped = run_sampler(probe, SAMPLERS["uncertainty"], STOPPING_RULES[rule], 2, rng, QUIET)

    read_off = quiet_trial.at_stop(rule)

    np.testing.assert_allclose(read_off.halving_km, stopped.halving_km)
    np.testing.assert_allclose(read_off.sigma_km, stopped.sigma_km)
    np.testing.assert_array_equal(read_off.samples, stopped.samples)
    np.testing.assert_array_equal(read_off.converged, stopped.converged)


def test_a_run_that_never_meets_a_rule_counts_with_its_last_iteration():
    trial = run_trial(Experiment(runs=2, iterations=5), "uncertainty", QUIET)
    runs = trial.at_stop("triple17")
    assert not runs.converged.any()
    assert runs.samples.tolist() == [23, 23]
    np.testing.assert_array_equal(runs.halving_km, trial.halving_km[:, 5])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"true_km": 0}, "true_km= above 0, not 0"),
        ({"noise": np.nan}, "noise= of at least 0, not nan"),
        ({"iterations": 1001}, "iterations= of at most 1,000, not 1,001"),
        ({"runs": 10_001}, "runs= of at most 10,000, not 10,001"),
    ],
)
def test_a_wrong_setting_is_named(options, message):
    with pytest.raises(ChdError, match=message):
        Experiment(**options)
