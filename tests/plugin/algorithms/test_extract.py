from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from gis import memory_layer, run
from weather import on_grid, real, saved

from chd_toolbox.core import read_series

NAMED_POINTS = "Point?crs=EPSG:4326&field=name:string"
FORMULA = ("POINT(8 55)", "=1+1")
ISLAND = ("POINT(4 52)", "Ærø, north")
NAMESAKE = ("POINT(12 52)", "Ærø, north")
OFF_THE_GRID = ("POINT(80 5)", "time")


@pytest.fixture(scope="module")
def extracted(field_file, tmp_path_factory):
    """The path of a table of four series with awkward names."""
    origins = memory_layer(NAMED_POINTS, FORMULA, ISLAND, NAMESAKE, OFF_THE_GRID)
    path = str(tmp_path_factory.mktemp("extracted") / "a.csv")
    result = run("chd:extract", INPUT=field_file, ORIGINS=origins, NAME_FIELD="name", START="2020-01-02", OUTPUT=path)
    return result["OUTPUT"]


@pytest.fixture
def table(extracted):
    return pd.read_csv(extracted, index_col="time", parse_dates=True)


def test_names_are_distinct_and_none_is_a_formula(table):
    assert list(table) == ["'=1+1", "Ærø, north", "Ærø, north_2", "time_2"]


def test_a_series_is_that_of_the_nearest_cell_and_is_empty_off_the_grid(table, field):
    expected = field.sel(lat=55, lon=8, time=slice("2020-01-02", None))
    np.testing.assert_allclose(table["'=1+1"], expected, rtol=1e-10)
    assert (table.index == expected.time).all()
    assert table["time_2"].isna().all()


def test_the_metadata_lies_beside_the_table(extracted):
    assert "start: 2020-01-02" in Path(extracted).with_suffix(".qmd").read_text()


def test_the_table_is_input_again(extracted, table):
    np.testing.assert_allclose(read_series(extracted, variable='=1+1,"Ærø, north"'), table.iloc[:, :2])


def test_a_name_is_no_formula_in_a_layer_saved_as_csv(extracted, tmp_path):
    sites = memory_layer(NAMED_POINTS, FORMULA, ISLAND)
    run("chd:points", INPUT=extracted, SITES=sites, OUTPUT=str(tmp_path / "points.csv"))
    assert pd.read_csv(tmp_path / "points.csv").site[0] == "'=1+1"


@pytest.fixture(params=["cmip6", "synthetic"])
def file_of_360_day_years(request, tmp_path):
    """A value for noon of each day from 1 January 2015 on, in months of 30 days."""
    if request.param == "cmip6":
        return real("grids/cmip6_360day_temperature.nc")
    values = np.random.default_rng(0).random((70, 2, 2))
    time = ("time", np.arange(70) + 0.5, {"units": "days since 2015-01-01", "calendar": "360_day"})
    return saved(on_grid(values, [19, 21], [-1, 1]).assign_coords(time=time), tmp_path / "a.nc")


def test_a_360_day_series_table_is_input_again(file_of_360_day_years):
    path = run("chd:extract", INPUT=file_of_360_day_years, ORIGIN="0,20")["OUTPUT"]
    assert read_series(path).time.values[59] == "2015-02-30 12:00:00"
