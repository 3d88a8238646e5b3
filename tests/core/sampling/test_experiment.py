import numpy as np
import pytest
from sources import QUIET

from chd_toolbox.core.sampling.experiment import Experiment, SyntheticProbe, run_trial
from chd_toolbox.core.sampling.loop import run_sampler
from chd_toolbox.core.sampling.samplers import SAMPLERS
from chd_toolbox.core.sampling.stopping import STOPPING_RULES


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
