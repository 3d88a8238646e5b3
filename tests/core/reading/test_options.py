import pytest

from chd_toolbox.core import ChdError
from chd_toolbox.core.reading.options import Reading


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"accumulation_hours": 1}, 'accumulation_hours= works only with convert="clearness"'),
        ({"data_height": -10}, "Set data_height= to a number above zero, not -10"),
        ({"valid_min": 5, "valid_max": 2}, "from valid_min=5 to valid_max=2 is empty"),
    ],
)
def test_options_that_make_no_sense(options, cause):
    with pytest.raises(ChdError, match=cause):
        Reading(**options)


def test_the_record_holds_what_was_set_and_can_change_a_result():
    reading = Reading(variable=["u", "v"], valid_min=0, sites={"a": (50, 4)}, reader="gdal", memory_mb=64)
    assert reading.record == {"convert": "none", "variable": "u,v", "valid_min": "0"}
