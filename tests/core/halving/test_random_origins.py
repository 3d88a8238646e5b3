import numpy as np
import pytest
import xarray as xr
from weather import on_grid

from chd_toolbox.core import ChdError, Extent, chd_random


def test_random_origins_are_distinct_cells_with_data(field):
    data = field.where(field.lon > 6, 0.0).where(field.lat < 58)
    options = {"extent": Extent(52, 70, -5, 12), "mask": lambda lat, lon: lat != 55, "method": "exact"}
    result = chd_random(data, 60, **options)
    assert len(set(zip(result.cell_lat.values, result.cell_lon.values))) == 60
    assert set(result.cell_lat.values) <= set(np.arange(52, 58, 0.5)) - {55}
    assert result.cell_lon.min() > 6 and result.cell_lon.max() <= 12
    xr.testing.assert_equal(chd_random(data.sortby("lat", ascending=False), 60, **options), result)
    with pytest.warns(UserWarning, match="only 88 cells"):
        assert chd_random(data, 500, **options).sizes["origin_id"] == 88


def test_a_box_that_misses_the_data_names_the_extent():
    data = on_grid(np.random.default_rng(0).random((120, 2, 3)), [-30, -29], [179, 180, 181])
    with pytest.raises(ChdError, match=r"Europe box .* misses the data \(latitude -30 to -29, longitude 179 to -179\)"):
        chd_random(data)
