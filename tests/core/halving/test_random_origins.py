import numpy as np
import pytest
import xarray as xr
from weather import on_grid

from chd_toolbox.core import ChdError, Extent, chd_random

#: The method does not matter to the draw, and this one is the quickest.
OPTIONS = {"extent": Extent(52, 70, -5, 12), "mask": lambda lat, lon: lat != 55, "method": "fit"}


@pytest.fixture(scope="module")
def patchy(field):
    """Constant up to 6 E, and empty from 58 N. With the extent and the mask, that leaves 11 rows of 8 cells."""
    return field.where(field.lon > 6, 0.0).where(field.lat < 58)


@pytest.fixture(scope="module")
def drawn(patchy):
    return chd_random(patchy, 60, **OPTIONS)


def test_random_origins_are_distinct_cells_with_data(drawn):
    assert len(set(zip(drawn.cell_lat.values, drawn.cell_lon.values))) == 60
    assert set(drawn.cell_lat.values) <= set(np.arange(52, 58, 0.5)) - {55}
    assert drawn.cell_lon.min() > 6
    assert drawn.cell_lon.max() <= 12


def test_the_draw_does_not_depend_on_the_layout(patchy, drawn):
    north_first = patchy.sortby("lat", ascending=False)
    xr.testing.assert_equal(chd_random(north_first, 60, **OPTIONS), drawn)


def test_too_few_cells_are_all_used(patchy):
    with pytest.warns(UserWarning, match="only 88 cells"):
        result = chd_random(patchy, 500, **OPTIONS)
    assert result.sizes["origin_id"] == 88


def test_an_area_without_data_is_refused(patchy):
    with pytest.raises(ChdError, match="Every cell in the area is constant or empty"):
        chd_random(patchy, 5, extent=Extent(50, 60, 0, 5))


def test_a_box_that_misses_the_data_names_the_extent():
    data = on_grid(np.random.default_rng(0).random((120, 2, 3)), [-30, -29], [179, 180, 181])
    with pytest.raises(ChdError, match=r"Europe box .* misses the data \(latitude -30 to -29, longitude 179 to -179\)"):
        chd_random(data)
