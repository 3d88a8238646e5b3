"""The zone of a table's times: stated in its notes, header or cells, or given by the user."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from zoned_tables import AUTUMN, SPRING, SUMMER, WINTER, counting, moments, read, seconds_of, shown

from chd_toolbox.core import ChdError

BERLIN = "Europe/Berlin"
#: Notes, and the zone that they state.
NOTES = [
    ("latitude,longitude,utc_offset_seconds,timezone,timezone_abbreviation\n41.6,-6.0,3600,Europe/Madrid,GMT+1\n", 1),
    ("Source,Latitude,Longitude,Time Zone,Local Time Zone\nModel,39.1,-106.2,-7,-7", -7),
    ("Source,Latitude,Longitude,Local Time Zone,Time Zone\nModel,39.1,-106.2,-7,0", 0),
    ("SiteID,12,Site Timezone,-7,Data Timezone,-6,Longitude,-105.1", -6),
    ('123456,"SOME FIELD",CA,-8.0,34.300,-116.167,626', -8),
    ("# Time zone: europe/berlin", BERLIN),
    ("Timezone,America/New_York", "America/New_York"),
    ("# timezone = Etc/GMT-3", 3),
    ("# UTC offset (hours): 5.5", 5.5),
    ("# utc_offset_minutes: -210", -3.5),
    ("# UTC offset: -0700", -7),
    ("Time zone: (UTC+09:30) Darwin", 9.5),
    ("Zeitzone: MEZ/MESZ", BERLIN),
    ("Time zone: CST (UTC-6)", -6),
    ("Time zone: GMT/BST", "Europe/London"),
    ("# All times are in UTC\N{MINUS SIGN}3", -3),
    ("# Timestamps in local time (UTC + 2 h)", 2),
    ("# Times are Eastern Standard Time", -5),
    ("# Times are Australian Eastern Standard Time", 10),
    ("# Times in CET, without daylight saving", 1),
    ("# Times in Pacific Time", "America/Los_Angeles"),
    ("# time: local time, Asia/Kolkata", 5.5),
    ("# Time reference: Universal time (UT)", 0),
    ("# Times in UTC - 10 minute means", 0),
    ("# Times in UTC\n# Site time zone: Europe/Berlin", 0),
    ("Dates: 03/01/2020 through 03/03/2020 in LST\nLocation: Latitude  21.5   Longitude 90.0", 6),
    ("Dates: 03/01/2020 through 03/03/2020 in LST\nLocation: Latitude  21.5   Longitude -100.2", -7),
    ("# Time reference: True solar time\n# Latitude: 55.0\n# Longitude: 7.5", 0.5),
    ("# Exported from the logger; all times in JST", 9),
    ("# UTC: +2", 2),
    ("# Times in UTC; add 1 hour for local time", 0),
    ("# Timestamps were converted to UTC and mark the end of the hour", 0),
    ("# Times in ISO 8601", 0),
    ("unit,km/h\nutc_offset,1", 1),
    ("utc_offset,5,5", 5),
    ("latitude,longitude,utc_offset\n\N{DEGREE SIGN},\N{DEGREE SIGN},s\n41.6,-6.0,3600", 1),
    ("# Exported 2024-05-01 12:00 CEST", 0),
    ("# Station: KEY WEST\n# Wind speed, local maximum\n# LST: land surface temperature", 0),
    ("# Irradiance Time Offset (h): 0.1761\n# TX: highest from 06 UTC to 18 UTC, by date", 0),
]


@pytest.mark.parametrize(("notes", "zone"), NOTES)
def test_a_zone_in_the_notes_applies(tmp_path, notes, zone):
    utc = moments(SUMMER, 6)
    found = read(tmp_path, counting({"time": shown(utc, zone)}, notes + "\n"))
    found.assert_counts(utc)
    assert not found.warnings


def test_a_zone_in_the_notes_applies_to_columns_of_parts(tmp_path):
    utc = moments(SUMMER, 6, minutes=30)
    parts = {"Year": "%Y", "Month": "%m", "Day": "%d", "Hour": "%H", "Minute": "%M"}
    table = counting({name: shown(utc, -7, form) for name, form in parts.items()}, NOTES[1][0] + "\n")
    found = read(tmp_path, table)
    found.assert_counts(utc)
    assert "UTC-07:00" in found.log


@pytest.mark.parametrize(
    ("name", "form", "zone"),
    [
        ("MTU (CET/CEST)", "", BERLIN),
        ("MTU (CET)", "", BERLIN),
        ("Zeit (MEZ)", "", 1),
        ("time_cet", "", 1),
        ("Time [Europe/London]", "", "Europe/London"),
        ("datetime_beginning_ept", "", "America/New_York"),
        ("Date Time, GMT-05:00", "", -5),
        ("HourUTC", "", 0),
        ("time", " (CET/CEST)", BERLIN),
        ("time", " Europe/Berlin", BERLIN),
        ("time", "%z[Europe/Berlin]", BERLIN),
        ("time", " (%Z)", BERLIN),
        ("time", " %Z", "Europe/London"),
        ("time", " (UTC+3)", 3),
    ],
)
@pytest.mark.parametrize("start", [SPRING, AUTUMN])
def test_a_zone_in_the_header_or_the_cells_applies_across_a_change(tmp_path, name, form, zone, start):
    utc = moments(start)
    found = read(tmp_path, counting({name: shown(utc, zone, "%Y-%m-%d %H:%M" + form)}))
    found.assert_counts(utc)
    assert not found.warnings


@pytest.mark.parametrize(
    ("name", "form"), [("Time Zone", "%Z"), ("zone", "%Z"), ("utc_offset", "%z"), ("tz", "America/Chicago")]
)
def test_a_column_of_zones_applies_and_is_no_series(tmp_path, name, form):
    utc = moments("2021-11-06 12:00")
    found = read(tmp_path, counting({"time": shown(utc, "America/Chicago"), name: shown(utc, "America/Chicago", form)}))
    found.assert_counts(utc)
    assert found.names == ["speed"]


def test_a_row_of_units_may_give_the_zone(tmp_path):
    utc = moments(WINTER, 6)
    read(tmp_path, counting({"time": shown(utc, 2)}).replace("\n", "\nUTC+2,kn\n", 1)).assert_counts(utc)


def test_each_location_has_its_own_zone(tmp_path):
    utc = moments(WINTER, 6)
    notes = "location_id,latitude,longitude,utc_offset_seconds\n0,41.5,-7.0,0\n1,41.6,-6.0,3600\n\n"
    table = counting({"location_id": [0] * 6 + [1] * 6, "time": shown(utc, 0) + shown(utc, 1)}, notes)
    found = read(tmp_path, table)
    assert_array_equal(found.seconds, seconds_of(utc))
    assert_array_equal(found.values[:, 1] - found.values[:, 0], 6)


def test_the_zone_of_a_local_column_does_not_move_the_one_beside_it(tmp_path):
    utc = moments(WINTER, 6)
    table = counting({"time": shown(utc, 0), "local_time": shown(utc, 1)}, "# Time zone: Europe/Berlin\n")
    read(tmp_path, table).assert_counts(utc)


@pytest.mark.parametrize(
    ("notes", "name", "quoted"),
    [
        ("# Time zone: Mars/Olympus\n", "time", "Mars/Olympus"),
        ("# Time zone: IST\n", "time", "IST"),
        ("# Times are local standard time\n", "time", "local standard time"),
        ("# Times are one hour ahead of UTC\n", "time", "ahead"),
        ("# Time zone: GMT minus 5\n", "time", "minus 5"),
        ("# Time zone: GMT with daylight saving\n", "time", "daylight"),
        ("# UTC = time + 7 h\n", "time", "7 h"),
        ("# Add 10 hours to UTC to get these times\n", "time", "Add 10"),
        ("# Times differ by two hours relative to UTC\n", "time", "differ"),
        ("# Data are 8 h ahead of GMT\n", "time", "ahead"),
        ("# Timestamps in Beijing time\n", "time", "Beijing"),
        ("# Times are in MSK\n", "time", "MSK"),
        ("# Dates in LST\n", "time", "LST"),
        ("# Times are UTC+1 in winter and UTC+2 in summer\n", "time", "in winter"),
        ("# From 13 January 00:00 CET\n", "time", "CET"),
        ("", "Date/Time (LST)", "LST"),
        ("", "local_time", "local_time"),
    ],
)
def test_a_zone_that_cannot_be_read_is_said_until_the_user_gives_one(tmp_path, notes, name, quoted):
    utc = moments(WINTER, 6)
    table = counting({name: shown(utc, 1)}, notes)
    warnings = read(tmp_path, table).warnings
    assert quoted in warnings
    assert "`TIME_ZONE`" in warnings
    found = read(tmp_path, table, time_zone="+01:00")
    found.assert_counts(utc)
    assert not found.warnings


def test_a_shared_abbreviation_in_the_cells_is_asked(tmp_path):
    utc = moments(WINTER, 6)
    table = counting({"time": shown(utc, "Asia/Kolkata", "%Y-%m-%d %H:%M %Z")})
    with pytest.raises(ChdError, match=r"line 2: 'IST' does not tell .* time_zone="):
        read(tmp_path, table)
    read(tmp_path, table, time_zone="Asia/Kolkata").assert_counts(utc)


def test_an_abbreviation_whose_season_nothing_shows_is_warned_of(tmp_path):
    utc = moments(SUMMER, 6)
    found = read(tmp_path, counting({"time (CET)": shown(utc, BERLIN)}))
    found.assert_counts(utc)
    assert "`TIME_ZONE=+1`" in found.warnings


@pytest.mark.parametrize(
    ("text", "zone"),
    [(BERLIN, BERLIN), (" EUROPE/berlin", BERLIN), ("+01:00", 1), ("UTC-7", -7), ("5.75", 5.75), ("CET", BERLIN)],
)
def test_the_user_gives_a_name_or_an_offset(tmp_path, text, zone):
    utc = moments(AUTUMN)
    found = read(tmp_path, counting({"time": shown(utc, zone)}), time_zone=text)
    found.assert_counts(utc)
    assert "as `TIME_ZONE` says" in found.log


@pytest.mark.parametrize("text", ["Berlin", "Europe/Berlim", "+15", "CST", "../../etc/passwd", "1.1"])
def test_an_unknown_zone_is_refused(tmp_path, text):
    with pytest.raises(ChdError, match="is not the name of one time zone"):
        read(tmp_path, counting({"time": shown(moments(WINTER, 3), 0)}), time_zone=text)


def test_the_user_overrules_the_notes_with_a_warning_but_never_the_cells(tmp_path):
    utc = moments(WINTER, 6)
    found = read(tmp_path, counting({"time": shown(utc, 2)}, "Time zone: UTC+1\n"), time_zone="+2")
    found.assert_counts(utc)
    assert "although it has 'Time zone UTC+1' in its notes" in found.warnings
    read(tmp_path, counting({"time": shown(utc, BERLIN, "%Y-%m-%d %H:%M%z")}), time_zone="+5").assert_counts(utc)


def test_dates_and_unix_times_stay_and_spreadsheet_days_move(tmp_path):
    notes = "Time zone: UTC+6\n"
    days = moments(WINTER, 4, minutes=1440)
    read(tmp_path, counting({"date": shown(days, 0, "%Y-%m-%d")}, notes)).assert_counts(days)
    read(tmp_path, counting({"YEAR": days.year, "DOY": days.dayofyear}, notes)).assert_counts(days)
    utc = moments(WINTER, 4)
    read(tmp_path, counting({"time": seconds_of(utc)}, notes)).assert_counts(utc)
    read(tmp_path, counting({"time": seconds_of(utc) / 86_400 + 25_569.25}, notes)).assert_counts(utc)


def test_a_frame_takes_the_zone_unless_it_has_one(tmp_path):
    utc = moments(AUTUMN)
    frame = pd.DataFrame({"speed": np.arange(48) + 0.5}, index=utc.tz_convert(BERLIN))
    read(tmp_path, frame, time_zone="-5").assert_counts(utc)
    read(tmp_path, frame.tz_localize(None), time_zone=BERLIN).assert_counts(utc)


def test_a_missing_spring_hour_hints_at_local_time(tmp_path):
    assert "`TIME_ZONE`" in read(tmp_path, counting({"time": shown(moments(SPRING), BERLIN)})).warnings
    assert not read(tmp_path, counting({"time": shown(moments(SPRING).delete(10), 0)})).warnings
