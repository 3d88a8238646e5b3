import pytest
from grid_forms import SPEED
from numpy.testing import assert_array_equal
from sources import read_all, warnings_from_reading
from weather import saved

from chd_toolbox.core import ChdError

EARLIER = SPEED[:60]
LATER = SPEED[60:]


@pytest.mark.parametrize(
    ("second", "cause"),
    [
        (LATER.assign_coords(lon=SPEED.lon + 0.1), r"b\.nc .* is not on the grid of a\.nc"),
        (LATER[:, 1:], r"b\.nc .* is not on the grid of a\.nc"),
        (LATER.assign_attrs(units="knots"), "different units"),
        (LATER.drop_vars("time"), "Joining files needs dates"),
        (LATER.convert_calendar("noleap"), "different calendars"),
    ],
)
def test_files_that_do_not_belong_together(tmp_path, second, cause):
    saved(EARLIER.assign_attrs(units="m/s"), tmp_path / "a.nc")
    saved(second, tmp_path / "b.nc")
    with pytest.raises(ChdError, match=cause):
        read_all(tmp_path)


def test_a_repeated_step_fills_what_the_first_file_lacks(tmp_path):
    saved(EARLIER.where(EARLIER.time < EARLIER.time[48]), tmp_path / "a.nc")
    saved(SPEED[48:], tmp_path / "b.nc")
    assert_array_equal(read_all(tmp_path).values, SPEED)


def test_repeats_that_differ_are_pointed_out_and_the_first_file_counts(tmp_path):
    saved(SPEED, tmp_path / "a.nc")
    saved(SPEED[:5] + 3, tmp_path / "b.nc")
    assert "b.nc repeats 2020-01-01 00:00:00 of speed with other values" in warnings_from_reading(tmp_path)[0]
    assert_array_equal(read_all(tmp_path).values, SPEED)
