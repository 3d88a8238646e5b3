"""Small synthetic tables, laid out as each real one is, whose values are known."""

import json

import numpy as np
import pandas as pd
import pytest
from file_oracles import assert_series_match
from numpy.testing import assert_allclose
from sources import QUIET

from chd_toolbox.core import ChdError, read_series

#: They pass noon, midnight, and the 12th of the month, after which a day cannot be taken for a month.
HOURS = pd.date_range("2025-01-12 05:00", periods=30, freq="60min")
FUELS = ["Coal", "Multiple Fuels", "Solar", "Wind"]


def random_table(columns, times=HOURS):
    values = np.random.default_rng(0).uniform(0, 50, (len(times), len(columns)))
    return pd.DataFrame(values.round(2), times, columns)


def written(folder, text):
    path = folder / "a.csv"
    path.write_bytes(text.encode())
    return path


def as_pjm_writes(table):
    """With a UTC and a local time, on the 12-hour clock without leading zeros, and with Windows line ends."""

    def american(times):
        return [f"{time.month}/{time.day}/{time.year} {time.hour % 12 or 12}:00:00 {time:%p}" for time in times]

    table = table.copy()
    table.insert(0, "datetime_beginning_utc", american(table.index))
    table.insert(1, "datetime_beginning_ept", american(table.index - pd.Timedelta(hours=5)))
    return "\r\n".join(table.to_csv(index=False).splitlines()) + "\r\n"


def test_daily_stations_from_before_1970_like_the_irish_wind(tmp_path):
    expected = random_table(["RPT", "VAL", "MAL"], pd.date_range("1961-01-01", periods=30))
    assert_series_match(read_series(written(tmp_path, expected.to_csv(index_label="date"))), expected)


def test_countries_whose_codes_look_like_other_things(tmp_path):
    """LU and LV are no wind components, HR is no hour, NO is no flag, and BA is zero throughout."""
    expected = random_table(["BA", "HR", "LU", "LV", "NO"]).assign(BA=0.0) / 50
    path = written(tmp_path, expected.to_csv(index_label="time"))
    assert_series_match(read_series(path, progress=QUIET), expected)


def test_fuels_with_gaps_like_pjms_generation(tmp_path):
    expected = random_table(FUELS)
    expected.loc[HOURS[3:6], "Multiple Fuels"] = np.nan
    path = written(tmp_path, expected.to_csv(index_label="datetime_beginning_utc"))
    assert_series_match(read_series(path, progress=QUIET), expected)


def test_half_hours_that_start_with_an_empty_row_like_sao_vicente(tmp_path):
    expected = random_table(["wind_speed_ms", "curtailed_pct"], pd.date_range("2013-01-01", periods=30, freq="30min"))
    expected.iloc[0] = np.nan
    path = written(tmp_path, expected.to_csv(index_label="time"))
    assert_series_match(read_series(path, progress=QUIET), expected)


def test_one_series_beside_an_area_like_pjms_wind_and_solar(tmp_path):
    expected = random_table(["wind_generation_mw"])
    expected.iloc[0] = 854.908  # by itself, its point could be a mark of thousands
    table = expected.assign(area="RTO")[["area", "wind_generation_mw"]]
    assert_series_match(read_series(written(tmp_path, as_pjm_writes(table))), expected)


def test_one_series_among_regions_and_a_flag_like_pjms_load(tmp_path):
    expected = random_table(["mw"])
    regions = pd.DataFrame("RTO", HOURS, ["nerc_region", "mkt_region", "zone", "load_area"])
    table = regions.assign(mw=expected.mw, is_verified=HOURS.day == 12)
    assert_series_match(read_series(written(tmp_path, as_pjm_writes(table))), expected)


def test_a_long_table_newest_first_like_pjms_fuels(tmp_path):
    expected = random_table(FUELS)
    rows = expected.melt(var_name="fuel_type", value_name="mw", ignore_index=False)
    rows = rows.sort_index(ascending=False, kind="stable")
    rows["fuel_percentage_of_total"] = (rows.mw / 200).round(2)
    rows["is_renewable"] = rows.fuel_type.isin(["Solar", "Wind"])
    path = written(tmp_path, as_pjm_writes(rows))
    assert_series_match(read_series(path, variable="mw"), expected)
    assert_series_match(read_series(path, variable="mw,Wind,Solar"), expected[["Wind", "Solar"]])
    assert_allclose(read_series(path, variable="mw", select="fuel_type=wind"), expected[["Wind"]])
    with pytest.raises(ChdError, match=r"several value columns .* as mw,Wind"):
        read_series(path, variable="Wind")


def test_a_station_with_its_place_and_units_above_the_header_like_midas(tmp_path):
    readings = random_table(["wind_direction", "wind_speed"]).drop(HOURS[7])
    readings.loc[HOURS[3], "wind_speed"] = np.nan
    codes = pd.DataFrame({"id": "01234", "id_type": "WMO", "wind_speed_unit_id": 4}, readings.index)
    notes = [
        "Conventions,G,BADC-CSV,1",
        "location,G,53.5,-3.25",
        "height,G,9,m",
        "date_valid,G,2025-01-01 00:00:00,2025-12-31 23:59:59",
        "comments,G,The version number tells whether these are the messages as they came or the best values known",
        "missing_value,G,NA",
        "long_name,wind_direction,wind direction,degrees",
        "long_name,wind_speed,wind speed,knots",
        "type,wind_speed,float",
        "data",
    ]
    rows = codes.join(readings).to_csv(index_label="ob_time", na_rep="NA").splitlines()
    path = written(tmp_path, "\n".join([*notes, *rows, "end data", ""]))
    found = read_series(path, variable="wind_speed", progress=QUIET)
    assert_series_match(found, readings[["wind_speed"]])
    assert found.lat.item() == 53.5
    assert found.lon.item() == -3.25
    assert found.units == "knots"


def test_a_place_in_json_above_the_header_like_renewables_ninja(tmp_path):
    expected = random_table(["electricity"])
    table = expected.assign(local_time=HOURS + pd.Timedelta(hours=1))[["local_time", "electricity"]]
    about = {"units": {"time": "UTC", "electricity": "kW"}, "params": {"lat": "55.512345", "lon": "15.754321"}}
    comments = [
        "# Wind power (Point API) - 55.512, 15.754 - Version: 1.4 - Made up for a test, and free for anyone to use",
        "# Units: time in UTC, local_time in Etc/GMT-1, electricity in kW",
        f"# {json.dumps(about)}",
    ]
    rows = table.to_csv(index_label="time", date_format="%Y-%m-%d %H:%M").splitlines()
    found = read_series(written(tmp_path, "\n".join([*comments, *rows, ""])))
    assert_series_match(found, expected)
    assert found.lat.item() == pytest.approx(55.512345)
    assert found.lon.item() == pytest.approx(15.754321)
