import numpy as np
import pytest
from grid_forms import FORMS, SPEED
from sources import read_all

from chd_toolbox.core import chd_points


@pytest.mark.parametrize("name", FORMS)
def test_one_field_gives_one_chd(name, tmp_path, reader):
    path, options = FORMS[name](tmp_path)
    options = {"reader": reader, **options}
    read = read_all(path, **options)
    np.testing.assert_allclose(read.values, SPEED, atol=1e-3)
    np.testing.assert_array_equal(read.source.times.seconds.astype("M8[s]"), SPEED.time)
    found, expected = (
        chd_points(data, [(53.5, 0.25)], method="exact", **more) for data, more in ((path, options), (SPEED, {}))
    )
    assert found.chd_km.item() == pytest.approx(expected.chd_km.item(), abs=0.05)
