import numpy as np
import pytest
from grid_forms import SPEED
from sources import read_all

from chd_toolbox.core import ChdError


def test_axes_that_are_not_degrees_are_refused():
    counted = SPEED.rename(lat="y", lon="x").assign_coords(y=range(15), x=range(15))
    in_radians = SPEED.assign_coords(
        lat=("lat", np.radians(SPEED.lat.values), {"standard_name": "latitude", "units": "radians"})
    )
    for data in (counted, in_radians):
        with pytest.raises(ChdError, match="radians or cell numbers"):
            read_all(data)
