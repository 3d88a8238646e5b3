import pandas as pd
import pytest
import xarray as xr
from sources import read_all

from chd_toolbox.core import ChdError, read_series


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


def test_a_direction_is_never_taken_for_the_wind(field):
    both = field[:3].to_dataset(name="ff").assign(wind_direction=field[:3] + 100)
    with pytest.raises(ChdError, match="several variables"):
        read_series(both, (55, 8))
    assert read_series(both.rename(ff="wind_speed"), (55, 8)).attrs["variable"] == "wind_speed"


@pytest.mark.parametrize("stem", ["wind", "surface_wind", "gust"])
def test_components_are_paired_by_their_last_letter(stem, field):
    table = pd.DataFrame({f"{stem}_u": 3.0, f"{stem}_v": 4.0}, pd.date_range("2020", periods=2))
    assert read_series(table, variable=f"{stem}_u,{stem}_v").values.tolist() == [[5], [5]]
    grid = xr.Dataset({f"{stem}_u": 0 * field[:1] + 3, f"{stem}_v": 0 * field[:1] + 4})
    assert read_series(grid, (55, 8)).item() == 5
