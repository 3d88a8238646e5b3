"""Intervals in one cell or two columns, and periods that are numbered within the day."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from zoned_tables import AUTUMN, SPRING, SUMMER, WINTER, counting, moments, read, seconds_of, shown

from chd_toolbox.core import ChdError

BERLIN = "Europe/Berlin"
LONDON = "Europe/London"
ISO = "%Y-%m-%d %H:%M"
GERMAN = "%d.%m.%Y %H:%M"
#: Each column's name, and the formats of the start and of the end that its cells join.
LAYOUTS = {
    "solidus": {"Observation period": ("%Y-%m-%dT%H:%M:%S.0/", "%Y-%m-%dT%H:%M:%S.0")},
    "offsets": {"time": ("%Y-%m-%dT%H:%M%z/", "%Y-%m-%dT%H:%M%z")},
    "compact": {"time": ("%Y%m%dT%H%M/", "%Y%m%dT%H%M")},
    "duration": {"time": ("%Y-%m-%dT%H:%M/PT30M", "")},
    "one zone": {"MTU": (f"{GERMAN} - ", f"{GERMAN} (CET/CEST)")},
    "two zones": {"MTU": ("%d/%m/%Y %H:%M:%S (%Z) - ", "%d/%m/%Y %H:%M:%S (%Z)")},
    "dash and clock": {"time": (f"{ISO}\N{EN DASH}", "%H:%M")},
    "tight clock": {"time": (f"{ISO}-", "%H:%M")},
    "words": {"time": ("%d %b %Y %I:%M %p to ", "%d %b %Y %I:%M %p")},
    "pandas": {"time": (f"[{ISO}, ", f"{ISO})")},
    "two columns": {"Datum von": (GERMAN, ""), "Datum bis": ("", GERMAN)},
    "capitals": {"TIMESTAMP_START": ("%Y%m%d%H%M", ""), "TIMESTAMP_END": ("", "%Y%m%d%H%M")},
    "date and clocks": {"Datum": ("%d.%m.%Y", ""), "Anfang": ("%H:%M", ""), "Ende": ("", "%H:%M")},
    "date and range": {"Date": ("%Y-%m-%d", ""), "Slot": ("%H:%M - ", "%H:%M")},
    "start alone": {"interval_start": (ISO, "")},
}


def assert_covers(found, utc, minutes):
    starts = seconds_of(utc)
    assert_array_equal(found.bounds, np.column_stack([starts, starts + 60 * minutes]))


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("start", [SPRING, AUTUMN])
def test_an_interval_stands_at_its_start_and_is_passed_on(tmp_path, layout, start):
    utc = moments(start, 60, minutes=30)
    ends = utc + pd.Timedelta(minutes=30)
    columns = {
        name: [first + last for first, last in zip(shown(utc, BERLIN, forms[0]), shown(ends, BERLIN, forms[1]))]
        for name, forms in LAYOUTS[layout].items()
    }
    found = read(tmp_path, counting(columns), time_zone=BERLIN)
    found.assert_counts(utc)
    assert_covers(found, utc, 30)
    assert found.names == ["speed"]
    assert not found.warnings


def test_an_offset_west_of_utc_is_no_interval(tmp_path):
    utc = moments(WINTER, 6)
    found = read(tmp_path, counting({"time": shown(utc, -5, f"{ISO}-05:00")}))
    found.assert_counts(utc)
    assert found.bounds is None


def test_a_few_labelled_times_give_the_zone_of_the_rest(tmp_path):
    utc = moments(AUTUMN)
    times = shown(utc, BERLIN)
    times[24:26] = shown(utc[24:26], BERLIN, f"{ISO} (%Z)")
    read(tmp_path, counting({"MTU": times})).assert_counts(utc)


def test_an_end_may_be_the_last_minute_and_may_come_first(tmp_path):
    utc = moments(WINTER, 6)
    assert_covers(read(tmp_path, counting({"from": shown(utc, 0), "to": shown(utc, 0, "%Y-%m-%d %H:59")})), utc, 60)
    found = read(tmp_path, counting({"PeriodEnd": shown(utc, 1), "PeriodStart": shown(utc, 0)}))
    found.assert_counts(utc + pd.Timedelta(hours=1))
    assert_covers(found, utc, 60)


def whole_days(start, zone, minutes):
    """The starts of the periods of three local days, with their dates and their numbers within the day."""
    local = pd.date_range(start, periods=4, freq="D", tz=zone)
    utc = pd.date_range(local[0], local[-1], freq=f"{minutes}min")[:-1].tz_convert("UTC")
    dates = pd.Series(shown(utc, zone, "%d-%b-%Y"))
    return utc, dates, dates.groupby(dates).cumcount() + 1


@pytest.mark.parametrize("start", [WINTER, SPRING, SUMMER, AUTUMN])
def test_settlement_periods_count_from_midnight_in_london(tmp_path, start):
    utc, dates, numbers = whole_days(start, LONDON, 30)
    found = read(tmp_path, counting({"SETTLEMENT_DATE": dates, "SETTLEMENT_PERIOD": numbers}))
    found.assert_counts(utc)
    assert_covers(found, utc, 30)
    assert found.names == ["speed"]
    assert bool(found.warnings) == (start == SUMMER)


@pytest.mark.parametrize("minutes", [15, 30, 60])
def test_other_periods_take_their_length_from_their_count(tmp_path, minutes):
    utc, dates, numbers = whole_days(AUTUMN, BERLIN, minutes)
    table = counting({"date": dates, "Period": numbers})
    read(tmp_path, table, time_zone=BERLIN).assert_counts(utc)
    with pytest.raises(ChdError, match=rf"in UTC that day has {1440 // minutes} periods.*time_zone="):
        read(tmp_path, table)


def test_a_missing_period_is_named(tmp_path):
    with pytest.raises(ChdError, match="line 3: Settlement Period is not a whole number"):
        read(tmp_path, "date,Settlement Period,mw\n2021-01-13,1,5\n2021-01-13,,6\n2021-01-13,3,7\n")


def test_a_wave_period_is_a_series(tmp_path):
    table = counting({"date": shown(moments(WINTER, 30, 1440), 0, "%Y-%m-%d"), "period": np.arange(30) % 24 + 1})
    assert read(tmp_path, table).names == ["period", "speed"]


@pytest.mark.parametrize("start", ["2021-03-13", "2021-11-06"])
@pytest.mark.parametrize("style", ["counted", "named", "clock", "named by the new clock"])
def test_an_hour_ending_stands_at_its_end(tmp_path, start, style):
    zone = "America/Chicago"
    utc, dates, counted = whole_days(start, zone, 60)
    ends = utc + pd.Timedelta(hours=1)
    named = utc.tz_convert(zone).hour + 1
    hours = {
        "counted": counted,
        "named": named,
        "clock": [f"{hour:02}:00" for hour in named],
        "named by the new clock": [hour or 24 for hour in ends.tz_convert(zone).hour],
    }
    found = read(tmp_path, counting({"Delivery Date": dates, "Hour Ending": hours[style]}), time_zone=zone)
    found.assert_counts(ends)
    assert_covers(found, utc, 60)


@pytest.mark.parametrize("start", [SPRING, AUTUMN])
def test_a_column_for_each_hour_is_one_series(tmp_path, start):
    utc, dates, numbers = whole_days(start, BERLIN, 60)
    long = pd.DataFrame({"date": dates, "hour": numbers, "mw": np.arange(len(utc)) + 0.5})
    table = long.pivot(index="date", columns="hour", values="mw").add_prefix("HE").to_csv()
    read(tmp_path, table, time_zone=BERLIN).assert_counts(utc + pd.Timedelta(hours=1))


def test_plain_hours_from_1_to_24_state_no_interval(tmp_path):
    utc, dates, numbers = whole_days(WINTER, "UTC", 60)
    found = read(tmp_path, counting({"date": dates, "HH": numbers}))
    found.assert_counts(utc + pd.Timedelta(hours=1))
    assert found.bounds is None
