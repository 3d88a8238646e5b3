"""Each stopping rule at its edges, against the thesis's section 4.4.6."""

import numpy as np
import pytest

from chd_toolbox.core.sampling.loop import History
from chd_toolbox.core.sampling.stopping import STOPPING_RULES


def rules_met(estimates_km, sigma_km):
    """For one run with these estimates, the first of which is the opening's, and this σ throughout."""
    halving_km = np.array([estimates_km], dtype=float)
    history = History(wanted_km=np.empty((1, 0)), halving_km=halving_km, sigma_km=np.full(halving_km.shape, sigma_km))
    return {name for name, rule in STOPPING_RULES.items() if rule(history).item()}


@pytest.mark.parametrize(
    ("estimates_km", "sigma_km", "expected"),
    [
        pytest.param([400], 1, set(), id="the opening never stops a run"),
        pytest.param([400, 500], 25, set(), id="sigma must be under its limit"),
        pytest.param([400, 500], 17, {"std25"}, id="sigma of 17"),
        pytest.param([400, 500], 10, {"std25", "std17"}, id="sigma of 10"),
        pytest.param([400, 500], 9.9, {"std25", "std17", "std10"}, id="sigma under 10"),
        pytest.param([400, 402, 400], 30, set(), id="two small moves"),
        pytest.param([900, 400, 402, 400, 402.9], 30, {"absdiff"}, id="three small moves"),
        pytest.param([400, 403, 403, 403], 30, set(), id="a move of 3 km is not small"),
        pytest.param([400] * 10, 16, {"absdiff", "std25", "std17"}, id="nine iterations"),
        pytest.param([400] * 11, 16, {"absdiff", "std25", "std17", "triple25", "triple17"}, id="ten iterations"),
        pytest.param([400] * 11, 20, {"absdiff", "std25", "triple25"}, id="ten iterations and a larger sigma"),
        pytest.param([400] * 10 + [410], 16, {"std25", "std17"}, id="ten iterations but not steady"),
        pytest.param([400] * 100, np.nan, {"absdiff"}, id="99 iterations"),
        pytest.param([400] * 101, np.nan, {"absdiff", "iterations"}, id="100 iterations"),
    ],
)
def test_which_rules_a_run_meets(estimates_km, sigma_km, expected):
    assert rules_met(estimates_km, sigma_km) == expected
