import numpy as np
import pytest

from chd_toolbox.core.sampling.loop import History
from chd_toolbox.core.sampling.samplers import SAMPLERS, widest_disagreement_km


def proposed(sampler, estimates=(400.0,), wanted=(100.0, 4000.0, 2050.0), runs=4000):
    estimates = np.tile(estimates, (runs, 1))
    history = History(np.tile(wanted, (runs, 1)), estimates, estimates * 0 + 10)
    return SAMPLERS[sampler].propose(history, np.random.default_rng(0))


def test_equation_4_5_on_the_thesis_example():
    distance = np.linspace(0, 20, 200_001)
    widest = distance[np.argmax(2 ** (-distance / 5) - 2 ** (-distance / 2))]
    assert widest_disagreement_km(np.array(2.0), np.array(5.0)) == pytest.approx(widest, abs=1e-4)
    assert widest == pytest.approx(4.406, abs=5e-4)


def test_random_distances_stand_in_where_the_interval_reaches_below_zero():
    history = History(np.empty((500, 3)), np.full((500, 1), 400.0), np.full((500, 1), 180.0))
    wanted = SAMPLERS["uncertainty"].propose(history, np.random.default_rng(0))
    assert np.ptp(wanted[:, :2], axis=0).max() == 0
    assert wanted[:, 2:].mean() == pytest.approx(2050, abs=110) and wanted[:, 2:].min() >= 100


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
