import numpy as np
import pytest
from grid_forms import SPEED
from sources import read_all
from weather import saved

from chd_toolbox.core import ChdError


@pytest.mark.parametrize(
    ("second", "message"),
    [
        (SPEED[60:].assign_coords(lon=SPEED.lon + 0.1), r"b\.nc .* is not on the grid of a\.nc"),
        (SPEED[60:, 1:], r"b\.nc .* is not on the grid of a\.nc"),
        (SPEED[60:].assign_attrs(units="knots"), "different units"),
        (SPEED[60:].drop_vars("time"), "Joining files needs dates"),
        (SPEED[60:].convert_calendar("noleap"), "different calendars"),
    ],
)
def test_files_that_do_not_belong_together(tmp_path, second, message):
    saved(SPEED[:60].assign_attrs(units="m/s"), tmp_path / "a.nc")
    saved(second, tmp_path / "b.nc")
    with pytest.raises(ChdError, match=message):
        read_all(tmp_path)


def test_a_repeated_step_fills_what_the_first_file_lacks(tmp_path):
    saved(SPEED[:60].where(SPEED.time < SPEED.time[48]), tmp_path / "a.nc")
    saved(SPEED[48:], tmp_path / "b.nc")
    np.testing.assert_array_equal(read_all(tmp_path).values, SPEED)
