import pytest
import xarray as xr
from sources import read_all

from chd_toolbox.core import ChdError


@pytest.mark.parametrize(
    ("wanted", "message"),
    [
        ("", r"several variables \(u100, v100, u10, v10\).*u100,v100"),
        ("gust", "no gridded series 'gust', only u100, v100, u10, v10"),
        ("u100,v100,u10", "name one variable, or two"),
        ("u100,u100", "two different"),
    ],
)
def test_unknown_and_ambiguous_variables(small, wanted, message):
    with pytest.raises(ChdError, match=message):
        read_all(xr.Dataset(dict.fromkeys(["u100", "v100", "u10", "v10"], small)), variable=wanted)
