import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from sources import QUIET, read_all
from weather import on_grid

from chd_toolbox.core.series.extraction import extract
from chd_toolbox.core.series.wind_columns import directions_from_components, speed_columns


@pytest.mark.parametrize(
    ("header", "chosen"),
    [
        ("wind_speed,wind_speed_q,max_gust_speed", ["wind_speed"]),
        ("WS_80m,temperature,Wind (kn)", ["WS_80m", "Wind (kn)"]),
        ("north,south,Direction", ["north", "south"]),
        ("north,south,east", []),
    ],
)
def test_the_columns_taken_as_speeds(tmp_path, header, chosen):
    (tmp_path / "a.csv").write_text(f"time,{header}\n2020-01-01,1,2,3\n2020-01-02,4,5,6\n")
    source = read_all(tmp_path / "a.csv", units="m/s").source
    assert speed_columns(source, "direction", QUIET) == chosen


def directions(**options):
    """Of a wind that blows towards the south, west, north and east in turn."""
    eastward = on_grid(np.array([0.0, -5, 0, 5]), [50], [0])
    northward = on_grid(np.array([-5.0, 0, 5, 0]), [50], [0])
    source = read_all(xr.Dataset({"u10": eastward, "v10": northward}), **options).source
    return directions_from_components(source, extract(source, ([50], [0]), None, QUIET), QUIET)


def test_the_direction_is_where_the_wind_comes_from():
    assert_allclose(directions().values[:, 0], [0, 90, 180, 270])


def test_directions_keep_to_the_chosen_period():
    assert_allclose(directions(start="2020-01-01 02:00").values[:, 0], [180, 270])


def test_daily_values_have_no_direction():
    assert directions(aggregate="daily_mean") is None
