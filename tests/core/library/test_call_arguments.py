"""What a Python user passes in, and what they are told when it is wrong."""

import datetime

import pandas as pd
import pytest

from chd_toolbox.core import ChdError, Progress, chd_map, chd_points, chd_random, correlation_map, read_series


@pytest.fixture
def table(field, tmp_path):
    path = tmp_path / "table.csv"
    field[:40, 0, :3].to_pandas().set_axis(["A", "LEVEL", "C"], axis=1).to_csv(path)
    return path


def test_errors_name_options_as_keyword_arguments(field, table):
    calls = {
        "origins=": lambda: chd_points(field),
        "places=": lambda: read_series(field),
        "origin=": lambda: correlation_map(field, (0, 0)),
        "chd_points()": lambda: chd_map(table),
        "sites=": lambda: chd_points(table),
        "data=": lambda: chd_map(""),
        'convert="wind_cf"': lambda: chd_map(field, hub_height=80),
        "extent= needs an Extent": lambda: chd_random(field, extent=(50, 58, 2, 12)),
        "origins= is empty or has the wrong shape": lambda: chd_points(field, [(1, 2, 3)]),
        "progress= needs a Progress": lambda: chd_map(field, progress=True),
        'select="level=850, number=0"': lambda: chd_map(field, select="850"),
        "origin= takes one": lambda: correlation_map(field, [(55, 8), (56, 8)]),
    }
    for expected, call in calls.items():
        with pytest.raises(ChdError) as caught:
            call()
        assert expected in str(caught.value)
        assert "`" not in str(caught.value)


def test_a_column_that_is_named_like_an_option_keeps_its_name(table):
    with pytest.raises(ChdError, match=r"A, LEVEL, C.* variable="):
        read_series(table, variable="D")


def test_warnings_name_options_as_keyword_arguments(field):
    warnings = []
    chd_random(field[:, :2, :2], 9, method="fit", progress=Progress(warn=warnings.append))
    assert "count=" in warnings[0]


def test_a_doubtful_number_is_warned_of_in_the_name_of_the_callers_line(table):
    next_door = {"A": (50, 0), "LEVEL": (50, 0.8), "C": (50, 1.6)}
    with pytest.warns(UserWarning) as caught:
        points = chd_points(table, sites=next_door, level=0.1)
    assert list(points.status) == ["beyond"] * 3
    assert "Do not rely on chd_km at 3 origins with status beyond" in str(caught[-1].message)
    assert {warning.filename for warning in caught if warning.category is UserWarning} == {__file__}


def test_a_misspelt_option_is_a_type_error(field):
    with pytest.raises(TypeError, match="varible"):
        chd_map(field, varible="speed")


@pytest.mark.parametrize(
    "columns",
    [{"lon": [8.0], "lat": [55.0]}, {"name": ["a"], "Latitude": [55.0], "Longitude": [8.0]}, {0: [55.0], 1: [8.0]}],
)
def test_a_dataframe_of_places_is_read_by_its_column_names(field, columns):
    series = read_series(field, pd.DataFrame(columns))
    assert (series.lat.item(), series.lon.item()) == (55, 8)


@pytest.mark.parametrize("day", ["2020-01-03", datetime.date(2020, 1, 3)])
def test_start_and_end_take_text_or_dates(field, day):
    series = read_series(field, (55, 8), start=day, end=day, months=1)
    assert list(series.indexes["time"]) == list(pd.date_range("2020-01-03", periods=24, freq="60min"))
