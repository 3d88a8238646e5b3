"""The facts in a table's notes, in each layout."""

import pytest
from sources import QUIET
from table_files import written

from chd_toolbox.core.reading.tables.anchor import count_timed_rows, find_anchor
from chd_toolbox.core.reading.tables.header import table_around
from chd_toolbox.core.reading.tables.text import read_text

DATA = "Year,Month,Day,speed\n2020,1,1,5\n2020,1,2,6\n2020,1,3,7\n"


def facts_of(folder, notes):
    sheet = read_text(written(folder, notes + "\n" + DATA), count_timed_rows, QUIET)
    table = table_around(find_anchor(sheet.rows), sheet, "auto", QUIET)
    assert table.header == ["Year", "Month", "Day", "speed"]
    return {(fact.about, fact.name): fact.value for fact in table.facts}


@pytest.mark.parametrize(
    ("notes", "name", "value"),
    [
        ("Time zone: UTC+01:00", "time zone", "UTC+01:00"),
        ("# fill_value = -999,,,", "fill value", "-999"),
        ("Elevation:,12", "elevation", "12"),
        ("Height,10\nElevation,12", "elevation", "12"),
        ("Start,2020-01-01\nEnd,2020-01-03", "end", "2020-01-03"),
        ("# Latitude (north, ISO 19115): 55.0", "latitude", "55.0"),
        ("# FH        : wind, hourly (in 0.1 m/s)", "fh", "wind,hourly (in 0.1 m/s)"),
        ("WS50M     Speed (height: 50 m)", "ws50m", "Speed (height: 50 m)"),
        ("Location: Latitude  21.5   Longitude -90.0", "longitude", "-90.0"),
        ('# {"params": {"lat": "55.5", "lon": 15.7}}', "lon", "15.7"),
        ("height,G,10", "height", "10"),
        ("Source,Latitude,Time Zone,Update time\nModel,39.1,-7,12", "time zone", "-7"),
        ("# STN   LON(east)   NAME\n# 901:  4.8   Den Oever", "name", "Den Oever"),
    ],
)
def test_a_fact_is_found_in_any_layout(tmp_path, notes, name, value):
    assert facts_of(tmp_path, notes)["", name] == value


@pytest.mark.parametrize(
    "notes", ["id,lat,lon\n1,52.9,4.8\n2,52.1,5.2", "# id   LAT(north)   LON(east)\n# 1  52.9  4.8\n# 2  52.1  5.2"]
)
def test_several_rows_of_values_are_each_about_one_location(tmp_path, notes):
    facts = facts_of(tmp_path, notes + "\n# FH : wind")
    assert (facts["1", "lat"], facts["2", "lon"], facts["", "fh"]) == ("52.9", "5.2", "wind")
