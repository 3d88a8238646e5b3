import numpy as np
import pytest
from small_series import hourly
from sources import QUIET

from chd_toolbox.core import ChdError
from chd_toolbox.core.scenarios.displacement import DisplacementSettings, altered_difference, incremental_selection

#: So high that no offset meets its bounds.
HIGH = np.full(20_000, 100.0)


def offsets_of(values, **options):
    displaced = incremental_selection(hourly(a=values), DisplacementSettings(**options), QUIET)
    return values - displaced.values[:, 0]


def test_normal_offsets_have_the_given_mean_and_spread():
    offsets = offsets_of(HIGH, offset=3, spread=4, min_share=-0.5)
    assert offsets.mean() == pytest.approx(3, abs=0.1)
    assert offsets.std() == pytest.approx(4, abs=0.1)


@pytest.mark.parametrize(("value", "bounds"), [(0.0, (0, 0)), (1.0, (-0.5, 1)), (-1.0, (-1, 0.5))])
def test_offsets_are_held_within_shares_of_their_value(value, bounds):
    offsets = offsets_of(np.full(5000, value), offset=3, spread=4, min_share=-0.5)
    assert (offsets.min(), offsets.max()) == bounds


def test_a_missing_value_stays_missing():
    displaced = incremental_selection(hourly(a=[1, np.nan, 2], b=[3, 4, np.nan]), DisplacementSettings(), QUIET)
    assert np.isnan(displaced.values).tolist() == [[False, False], [True, False], [False, True]]


def test_a_probability_sets_the_share_of_lowered_values():
    assert (offsets_of(HIGH, probability=0.75) > 0).mean() == pytest.approx(0.75, abs=0.01)


def test_exponential_offsets_all_go_one_way():
    offsets = offsets_of(HIGH, method="exponential", offset=-2)
    assert offsets.max() <= 0
    assert offsets.mean() == pytest.approx(-2, abs=0.06)
    assert offsets.std() == pytest.approx(2, abs=0.06)


@pytest.mark.parametrize(
    ("options", "expected"),
    [({}, [3, 7, 0]), ({"only_lower": True}, [3, 6, 0]), ({"non_negative": False}, [3, 7, -3])],
)
def test_the_altered_difference(options, expected):
    altered = altered_difference(hourly(a=[4.0, 6, 1]), hourly(b=[6.0, 4, 9]), DisplacementSettings(**options), QUIET)
    assert altered.values.ravel().tolist() == expected


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"min_share": 1}, "bounds on the offsets leave no room"),
        ({"probability": 1}, "above 0 and below 1"),
        ({"probability": 0.5, "offset": 1}, "sets the mean of normal offsets"),
        ({"probability": 0.5, "method": "exponential"}, "sets the mean of normal offsets"),
    ],
)
def test_contradictory_settings_are_refused(options, cause):
    with pytest.raises(ChdError, match=cause):
        DisplacementSettings(**options)
