"""Units and fill values, wherever a table states them."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sources import QUIET
from table_files import written

from chd_toolbox.core import ChdError, Progress, read_series
from chd_toolbox.core.preparation.opening import open_source
from chd_toolbox.core.reading.options import Reading


def read(folder, top, cells=("72", "3"), **options):
    rows = [f"2020-01-0{day + 1},{cell}" for day, cell in enumerate(cells)]
    return read_series(written(folder, "\n".join([top, *rows])), progress=QUIET, **options)


@pytest.mark.parametrize(
    ("top", "units", "first"),
    [
        ("# FH        : uurgemiddelde wind (in 0.1 m/s)\ntime,FH", "m/s", 7.2),
        ("# FF = Wind (in 0.1 m/s) over 10 minutes; see below\n# FX = Gust (kt)\ntime,FF", "m/s", 7.2),
        ("24-28 FG   : Wind speed in 0.1 m/s\ntime,FG", "m/s", 7.2),
        ("# ws: speed in tenths of a knot\ntime,ws", "knot", 7.2),
        ("time,Speed (0.1 m/s)", "m/s", 7.2),
        ("time,speed_0.1m/s", "m/s", 7.2),
        ("time,ws\n,0.1 m/s", "m/s", 7.2),
        ("wdsp:  -  Mean Wind Speed (knot)\ntime,wdsp", "knot", 72),
        ("WS50M     Speed at 50 Meters (m/s)\ntime,WS50M", "m/s", 72),
        ("# Units: time in UTC, wind_speed in km/h\ntime,wind_speed", "km/h", 72),
        ("# Wind speed is given in miles per hour\ntime,wind", "miles per hour", 72),
        ("# wind speed in tenths of meters per second\ntime,AWND", "m/s", 7.2),
        ("# Wind speed in knots\ntime,wind_direction", "", 72),
        ("time,WindSpeedMPH", "MPH", 72),
        ("# ws: wind speed (m/s), scale factor 0.1\ntime,ws", "m/s", 7.2),
        ("time,Solar exposure (MJ/m*m)", "MJ/m*m", 72),
        ("# Unit: kt\ntime,a", "kt", 72),
        ("# ws: speed in knots (1 kt = 0.514 m/s)\ntime,ws", "knots", 72),
        ("# ws: speed (m/s), resolution 0.1 m/s\ntime,ws", "m/s", 72),
        ("# ws: speed (0.1 m/s resolution)\ntime,ws", "", 72),
        ("# ws: calm below 0.5 m/s\ntime,ws", "", 72),
        ("# gust: in knots\ntime,ws", "", 72),
        ("# Q : Globale straling (in J/cm2) per uurvak\ntime,Q", "J/cm2", 72),
        ("# 3. GHI. Global irradiation at ground level (Wh/m2)\ntime,GHI", "Wh/m2", 72),
        ("SW_DWN     Irradiance (kW-hr/m^2/day)\ntime,SW_DWN", "kW-hr/m^2/day", 72),
        ("time,GHI [W/(m^2)]", "W/(m^2)", 72),
        ("Source,GHI Units,Latitude,Longitude\nX,w/m2,39.1,-106.2\ntime,GHI", "w/m2", 72),
        ("Source,GHI Units,Latitude,Longitude\nX,w/m2,39.1,-106.2\ntime,Temperature", "", 72),
    ],
)
def test_units_in_the_name_or_the_notes(tmp_path, top, units, first):
    found = read(tmp_path, top)
    assert (found.attrs.get("units", ""), found.values[0, 0]) == (units, first)


@pytest.mark.parametrize(
    ("top", "units", "first"),
    [("time,FH", "0.1 m/s", 7.2), ("time,FH (0.1 m/s)", "0.1 m/s", 7.2), ("time,FH (0.1 m/s)", "m/s", 72)],
)
def test_the_users_units_overrule_the_tables_and_a_factor_applies_once(tmp_path, top, units, first):
    found = read(tmp_path, top, units=units)
    assert (found.units, found.values[0, 0]) == ("m/s", first)
    capacity_factor = 0.95 * (7.2**3 - 27) / (1331 - 27) if first == 7.2 else 0
    assert_allclose(read(tmp_path, top, units=units, convert="wind_cf")[0, 0], capacity_factor, rtol=1e-6)


@pytest.mark.parametrize(
    ("top", "cells"), [("time,a", ("12 kt", "M", "3.5kt")), ("time,a,unit", ("12,kt", ",", "3.5,knots"))]
)
def test_units_in_the_cells(tmp_path, top, cells):
    found = read(tmp_path, top, cells)
    assert found.units == "kt"
    assert_array_equal(found[:, 0], [12, np.nan, 3.5])


@pytest.mark.parametrize(
    ("top", "cells", "cause"),
    [
        ("time,a", ("12 kt", "4 m/s"), "line 3: '4 m/s' in a is not in kt"),
        ("time,a,unit", ("12,kt", "4,m/s"), "one series in the units kt, m/s"),
    ],
)
def test_cells_in_mixed_units_are_refused(tmp_path, top, cells, cause):
    with pytest.raises(ChdError, match=cause):
        read(tmp_path, top, cells)


@pytest.mark.parametrize(
    ("note", "cell", "is_fill"),
    [
        ("Fill value: -999", "-999.0", True),
        ("FILE FORMAT (MISSING VALUE CODE IS -9999):", "-9999", True),
        ("The value for missing source data that cannot be computed: -999", "-999", True),
        ("# 999.9 = missing", "999.9", True),
        ("# missing: -99 or -88", "-88", True),
        ("# a: wind, 99 if missing", "99", True),
        ("missing_value,G,-1", "-1", True),
        ("# _FillValue = 0", "0", True),
        ("# Missing value: x", "x", True),
        ("# missing data are coded as 88.8", "88.8", True),
        ("# Missing values are represented by the value 50.", "50", True),
        ("# 88.8 indicates missing data", "88.8", True),
        ("# Missing hours are marked with 3 stars", "3", False),
        ("# In the quality flag missing data are coded as 9", "9", False),
        ("missing_value,b,-99", "-99", False),
        ("# Missing values: 12", "12", False),
        ("# quality (0='valid'; 9='missing')", "9", False),
        ("# Longitude -6.25, missing hours are empty", "-6.25", False),
    ],
)
def test_fill_values_in_the_notes(tmp_path, note, cell, is_fill):
    found = read(tmp_path, f"{note}\ntime,a,b", ("5,1", f"{cell},1", "6,1"))
    assert np.isnan(found.values[1, 0]) == is_fill


def test_a_fill_value_is_in_the_stored_numbers_and_draws_no_warning(tmp_path):
    path = written(tmp_path, "missing = -9999\nFG : in 0.1 m/s\ndate,FG\n2020-01-01,-9999\n2020-01-02,31\n")
    assert_array_equal(read_series(path, progress=Progress(warn=pytest.fail))[:, 0], [np.nan, 3.1])


@pytest.mark.parametrize(
    ("note", "statistic"), [("hourly mean", "mean"), ("instantaneous", "point"), ("maximum hourly mean", "")]
)
def test_the_statistic_that_the_notes_state(tmp_path, note, statistic):
    path = written(tmp_path, f"# G: {note} (W/m2)\ndate,G\n2020-01-01,1\n2020-01-02,3\n")
    with open_source(path, Reading(), QUIET) as source:
        assert source.raw.stated_periods.statistic == statistic


@pytest.mark.parametrize(
    "top", ["# ws: wind (m/s * 10)\ntime,ws", "# scale factor: 10\ntime,ws (kt)", "time,a (m/s x10)"]
)
def test_a_factor_that_may_multiply_or_divide_is_warned_of_until_units_are_given(tmp_path, top):
    path = written(tmp_path, f"{top}\n2020-01-01,12\n2020-01-02,3\n")
    with pytest.warns(UserWarning, match="multiply or to divide.*units="):
        assert read_series(path).values[0, 0] == 12
    assert read_series(path, units="0.1 m/s", progress=Progress(warn=pytest.fail)).values[0, 0] == 1.2
