import pytest

from chd_toolbox.core import ChdError
from chd_toolbox.core.siting.held_out import split_steps


def test_the_end_is_held_out():
    early, late = split_steps(40, 0.25)
    assert early.tolist() == list(range(30))
    assert late.tolist() == list(range(30, 40))


@pytest.mark.parametrize(("hold_out", "cause"), [(0.9, "too few before the test"), (0.01, "too few to test on")])
def test_each_side_needs_steps(hold_out, cause):
    with pytest.raises(ChdError, match=cause):
        split_steps(40, hold_out)
