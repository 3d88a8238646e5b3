import numpy as np
import pytest
from sources import QUIET

from chd_toolbox.core.scenarios.displacement import Displacing, altered_difference, incremental_selection
from chd_toolbox.core.series.named_series import Series
from chd_toolbox.core.series.times import Times


def hourly(*columns):
    return Series(Times(3600 * np.arange(len(columns[0]))), list("abcd"[: len(columns)]), np.column_stack(columns))


def test_incremental_selection():
    level, small = np.full(20_000, 100.0), np.tile([0, 1, -1, np.nan], 5000)

    def offsets(**options):
        return (
            hourly(level, small).values
            - incremental_selection(hourly(level, small), Displacing(**options), QUIET).values
        ).T

    normal, bounded = offsets(offset=3, spread=4, min_share=-0.5)
    assert (normal.mean(), normal.std()) == pytest.approx((3, 4), abs=0.1)
    assert [(bounded[k::4].min(), bounded[k::4].max()) for k in range(3)] == [(0, 0), (-0.5, 1), (-1, 0.5)]
    assert np.isnan(bounded[3::4]).all()
    assert (offsets(probability=0.75)[0] > 0).mean() == pytest.approx(0.75, abs=0.01)
    exponential = offsets(method="exponential", offset=-2)[0]
    assert exponential.max() <= 0 and (exponential.mean(), exponential.std()) == pytest.approx((-2, 2), abs=0.06)


@pytest.mark.parametrize(
    ("options", "expected"), [({}, [3, 7, 0]), ({"only_lower": True}, [3, 6, 0]), ({"non_negative": False}, [3, 7, -3])]
)
def test_the_altered_difference(options, expected):
    assert (
        altered_difference(hourly([4.0, 6, 1]), hourly([6.0, 4, 9]), Displacing(**options), QUIET)
        .values.ravel()
        .tolist()
        == expected
    )
