import pytest
import xarray as xr
from sources import read_all

from chd_toolbox.core import ChdError


@pytest.mark.parametrize(
    ("wanted", "cause"),
    [
        ("", r"several variables \(u100, v100, u10, v10\).*u100,v100"),
        ("gust", "no gridded series 'gust', only u100, v100, u10, v10"),
        ("u100,v100,u10", "name one variable, or two"),
        ("u100,u100", "two different"),
    ],
)
def test_unknown_and_ambiguous_variables(small, wanted, cause):
    data = xr.Dataset(dict.fromkeys(["u100", "v100", "u10", "v10"], small))
    with pytest.raises(ChdError, match=cause):
        read_all(data, variable=wanted)


def test_components_are_paired_by_standard_name_where_their_names_say_nothing(small):
    east = small.assign_attrs(standard_name="eastward_wind")
    north = small.assign_attrs(standard_name="northward_wind")
    assert read_all(xr.Dataset({"b": north, "a": east, "t2m": small})).source.variable == "a,b"
