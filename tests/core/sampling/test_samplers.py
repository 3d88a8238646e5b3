"""What each sampler proposes, against the thesis's section 4.4."""

import numpy as np
import pytest

from chd_toolbox.core.sampling.loop import History
from chd_toolbox.core.sampling.samplers import SAMPLERS, widest_disagreement_km


def proposed(sampler, estimates_km=(400.0,), wanted_km=(100.0, 4000.0, 2050.0), sigma_km=10.0, runs=4000):
    """[run, sample]: the next distances of many runs that all have this history."""
    history = History(
        wanted_km=np.tile(wanted_km, (runs, 1)),
        halving_km=np.tile(estimates_km, (runs, 1)),
        sigma_km=np.full((runs, len(estimates_km)), sigma_km),
    )
    return SAMPLERS[sampler].propose(history, np.random.default_rng(0))


def test_equation_4_5_on_the_thesis_example():
    distance = np.linspace(0, 20, 200_001)
    widest = distance[np.argmax(2 ** (-distance / 5) - 2 ** (-distance / 2))]
    assert widest_disagreement_km(np.array(2.0), np.array(5.0)) == pytest.approx(widest, abs=1e-4)
    assert widest == pytest.approx(4.406, abs=5e-4)


def test_random_distances_stand_in_where_the_interval_reaches_below_zero():
    # 400 - factor · 180 is above zero for the factors 1.5 and 2, but not for 2.5 and 3.
    wanted_km = proposed("uncertainty", sigma_km=180.0, runs=500)
    by_equation_km = wanted_km[:, :2]
    stand_ins_km = wanted_km[:, 2:]
    assert np.ptp(by_equation_km, axis=0).max() == 0
    assert stand_ins_km.mean() == pytest.approx(2050, abs=110)
    assert stand_ins_km.min() >= 100


def test_systematic_sampling_takes_one_distance_in_each_quarter():
    quarters = (proposed("systematic") - 100) // 975
    assert (quarters == [0, 1, 2, 3]).all()


def test_random_sampling_centres_on_the_middle_of_the_range():
    assert proposed("random").mean(axis=0) == pytest.approx(2050, abs=60)


def test_greedy_sampling_halves_the_widest_gaps_and_breaks_ties_at_random():
    wanted_km = proposed("greedy")
    assert (np.sort(wanted_km[:, :2]) == [1075, 3025]).all()
    assert set(wanted_km[:, 2]) == {587.5, 1562.5, 2537.5, 3512.5}
    assert (wanted_km[:, 2] != wanted_km[:, 3]).all()


def test_the_binary_search_starts_midway_to_either_bound():
    assert proposed("binary")[0].tolist() == [250, 2200]


@pytest.mark.parametrize(
    ("estimates_km", "expected_km"), [((900.0, 500.0), [400, 200, 2250, 700]), ((300.0, 400.0), [1300, 3100, 250, 350])]
)
def test_the_binary_search_takes_quartiles_on_the_side_to_which_the_estimate_moved(estimates_km, expected_km):
    assert proposed("binary", estimates_km).mean(axis=0) == pytest.approx(expected_km, abs=50)


@pytest.mark.parametrize(
    ("hybrid", "iterations_done", "acts_like"),
    [
        ("usr", 5, "uncertainty"),  # 23 samples
        ("usr", 6, "systematic"),  # 27 samples
        ("usr", 10, "systematic"),
        ("ua", 5, "uncertainty"),
        ("ua", 6, "binary"),
        ("ua", 10, "binary"),
        ("u5", 3, "uncertainty"),
        ("u5", 4, "systematic"),
        ("u5", 10, "uncertainty"),
    ],
)
def test_hybrids_switch_when_the_thesis_says(hybrid, iterations_done, acts_like):
    history = {"estimates_km": [400.0] * (iterations_done + 1), "wanted_km": [500.0] * (3 + 4 * iterations_done)}
    np.testing.assert_array_equal(proposed(hybrid, **history, runs=3), proposed(acts_like, **history, runs=3))
