import numpy as np
import pytest
from sources import read_all
from weather import on_grid

from chd_toolbox.core import ChdError
from chd_toolbox.core.preparation.period import parse_months


@pytest.mark.parametrize(
    ("end", "last"),
    [
        ("2020-02", "2020-02-29 21:00:00"),
        ("2020-02-10", "2020-02-10 21:00:00"),
        ("2020-02-10 12", "2020-02-10 12:00:00"),
        ("2020-02-10T11:59:59.5Z", "2020-02-10 09:00:00"),
        (2020, "2020-12-28 09:00:00"),
    ],
)
def test_the_end_includes_all_that_it_names(year, end, last):
    assert read_all(year, end=end).source.times.text(-1) == last


def test_a_date_that_the_calendar_lacks_means_the_months_last_day():
    data = on_grid(np.zeros(70), [50], [0], freq="D")
    data["time"] = ("time", np.arange(70), {"units": "days since 2020-01-01", "calendar": "360_day"})
    assert read_all(data, end="2020-01-31").source.times.text(-1) == "2020-01-30 00:00:00"


@pytest.mark.parametrize(
    ("months", "numbers"),
    [("nov-Feb, 6", [11, 12, 1, 2, 6]), ("JJA; 1", [6, 7, 8, 1]), ("3 - 3", [3]), (range(4, 6), [4, 5])],
)
def test_ways_to_name_months(months, numbers):
    assert parse_months(months) == numbers


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"start": "01/02/2020"}, "Cannot read '01/02/2020' as a date; set start="),
        ({"end": "2020-02-30"}, "Cannot read '2020-02-30' as a date; set end="),
        ({"start": "2031"}, r"leave no step .*2020-01-01"),
        ({"months": "13"}, "Cannot read '13' as months; set months="),
    ],
)
def test_wrong_periods(year, options, message):
    with pytest.raises(ChdError, match=message):
        read_all(year, **options)
