import numpy as np
import pytest
from small_series import hourly
from sources import QUIET

from chd_toolbox.core import ChdError
from chd_toolbox.core.scenarios.curtailment import fit_curtailment, parse_bins
from chd_toolbox.core.scenarios.curtailment_simulation import simulate_curtailment

STEPS = 40_000
INTERCEPTS = np.array([[0, -5, -6], [1, 0, -4], [2, 1, 0.0]])
SLOPES = np.array([[0, 1.5, 1.5], [-1, 0, 1.2], [-2, -1, 0]])


@pytest.fixture(scope="module")
def record():
    """Speeds, and percentages from a chain with the coefficients above. A hundred percentages are missing."""
    rng = np.random.default_rng(0)
    speeds = 1 + 8 * rng.weibull(2, STEPS)
    # The greatest of mu + Gumbel noise falls on each bin with the chance softmax(mu).
    noise = rng.gumbel(size=(STEPS - 1, 1, 3))
    next_bins = np.argmax(INTERCEPTS + SLOPES * np.log(speeds[:-1, None, None]) + noise, axis=-1)  # [step, from]
    bins = [0]
    for next_bin_from in next_bins.tolist():
        bins.append(next_bin_from[bins[-1]])
    percent = np.array([0, 4.0, 60])[bins]
    percent[1000:1100] = np.nan
    return speeds, percent


@pytest.fixture(scope="module")
def model(record):
    speeds, percent = record
    return fit_curtailment(hourly(curtailed=percent), hourly(wind=speeds), parse_bins("0,10"), 0.25, QUIET)


def test_no_transition_touches_a_missing_value(model):
    assert model.counts.sum() == STEPS - 1 - 101


def test_known_coefficients_are_recovered(model):
    # The tolerances are about two standard errors of the least certain coefficients.
    np.testing.assert_allclose(model.logit.intercepts, INTERCEPTS, atol=0.35)
    np.testing.assert_allclose(model.logit.slopes, SLOPES, atol=0.16)


def test_the_wind_beats_the_plain_chain(model):
    assert model.likelihoods.with_wind > model.likelihoods.plain_chain + 0.02


def test_simulated_curtailment_follows_the_wind_as_the_record_does(record, model):
    speeds, percent = record
    drawn = simulate_curtailment(model, hourly(wind=speeds[:3000]), count=20, seed=1, progress=QUIET).values
    for is_chosen in (speeds > 10, speeds < 5):
        recorded_after = percent[1:][is_chosen[:-1]]
        drawn_after = drawn[1:][is_chosen[:2999]]
        assert drawn_after.mean() == pytest.approx(np.nanmean(recorded_after), rel=0.08)


def test_a_bin_includes_its_upper_limit():
    bins = parse_bins("0, 10;20")
    assert bins.names == ["0", "0-10", "10-20", "over 20"]
    assert bins.of(np.array([0, 0.1, 10, 20, 20.1])).tolist() == [0, 1, 1, 2, 3]


@pytest.mark.parametrize("text", ["", "ten", "10,5", "-1,5", "0,100", "0,1,2,3,4,5,6,7,8,9,10,11"])
def test_unusable_bins_are_refused(text):
    with pytest.raises(ChdError, match="Cannot read the bins"):
        parse_bins(text)
