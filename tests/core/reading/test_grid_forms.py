"""One field, saved in every form that users bring, gives one CHD."""

import pytest
from grid_forms import FORMS, SPEED
from numpy.testing import assert_allclose, assert_array_equal
from sources import read_all

from chd_toolbox.core import chd_points


def exact_chd_km(data, **options):
    return chd_points(data, [(53.5, 0.25)], method="exact", **options).chd_km.item()


@pytest.fixture(scope="module")
def expected_chd_km():
    return exact_chd_km(SPEED)


@pytest.mark.parametrize("name", FORMS)
def test_one_field_gives_one_chd(name, tmp_path, reader, expected_chd_km):
    stored = FORMS[name](tmp_path)
    options = {"reader": reader, **stored.options}
    read = read_all(stored.path, **options)
    assert_allclose(read.values, SPEED, atol=1e-3)
    assert_array_equal(read.source.times.seconds.astype("datetime64[s]"), SPEED.time)
    assert exact_chd_km(stored.path, **options) == pytest.approx(expected_chd_km, abs=0.05)
