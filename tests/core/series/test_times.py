import cftime
import numpy as np
import pytest
from numpy.testing import assert_array_equal

from chd_toolbox.core.series.times import CALENDARS, DAY, HOUR, Times, day_number, duration_text, is_date


@pytest.mark.parametrize("calendar", CALENDARS)
def test_dates_match_cftime(calendar):
    seconds = np.random.default_rng(0).integers(-(10**10), 2 * 10**10, 300)  # the years 1653 to 2603
    expected = cftime.num2date(seconds, "seconds since 1970-01-01", calendar)
    times = Times(seconds, calendar)
    assert times.texts() == [date.strftime("%Y-%m-%d %H:%M:%S") for date in expected]
    assert_array_equal(day_number(*times.dates(), calendar), seconds // DAY)


def test_which_dates_a_calendar_has():
    assert is_date([2000, 1900], 2, 29).tolist() == [True, False]
    assert is_date(1900, 2, 29, "julian")
    assert is_date(2021, [2, 1], [30, 31], "360_day").tolist() == [True, False]


def test_breaks_and_pairs_go_by_the_usual_step():
    times = Times(HOUR * np.array([0, 1, 2, 4, 5]))
    earlier, later = times.pairs(2)
    assert times.step_seconds == HOUR
    assert times.breaks().tolist() == [3]
    assert earlier.tolist() == [0, 2]
    assert later.tolist() == [2, 3]


def test_months_are_even_steps_unless_one_is_lacking():
    months = np.array([1, 2, 3, 4, 5, 6, 7, 8, 9, 11])
    assert Times(DAY * day_number(2021, months, 1)).breaks().tolist() == [9]


@pytest.mark.parametrize(
    ("seconds", "text"), [(0, "0 seconds"), (90, "1.5 minutes"), (HOUR, "1 hour"), (2 * DAY, "2 days")]
)
def test_durations(seconds, text):
    assert duration_text(seconds) == text
