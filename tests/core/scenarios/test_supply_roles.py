import numpy as np
import pytest
from small_series import hourly
from sources import QUIET

from chd_toolbox.core import ChdError
from chd_toolbox.core.scenarios.supply_roles import join_roles, name_for


@pytest.mark.parametrize(
    ("role", "names", "expected"),
    [
        ("solar", ["Wind", "PV_MW", "upvotes"], "PV_MW"),
        ("load", ["baseload", "Load"], "Load"),
        ("load", ["wind", "solar", "mw"], "mw"),
        ("wind", ["mw"], "mw"),
    ],
)
def test_a_role_is_found_by_its_name(role, names, expected):
    assert name_for(role, names) == expected


def test_two_fitting_names_are_refused():
    with pytest.raises(ChdError, match="Cannot tell which series is the wind; set wind= to one of wind_a, wind_b"):
        name_for("wind", ["wind_a", "wind_b"])


def test_incomplete_steps_are_left_out_and_negative_output_counts_as_zero():
    given = {"wind": hourly(a=[-1, np.nan, 3]), "solar": hourly(b=[4, 5, -6]), "load": hourly(c=[7, 8, 9, 10])}
    joined = join_roles(given, QUIET)
    assert joined.times.hours.tolist() == [0, 2]
    assert joined.wind.tolist() == [0, 3]
    assert joined.solar.tolist() == [4, 0]
    assert joined.load.tolist() == [7, 9]
    assert joined.baseload.tolist() == [0, 0]
