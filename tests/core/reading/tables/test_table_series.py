import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from table_files import LONG, TIMES, written

from chd_toolbox.core import ChdError, read_series


def test_components_give_a_speed_but_two_countries_do_not(tmp_path):
    path = written(tmp_path, "date,u10,v10,LU,LV\n2020-01-01,3,4,1,2\n2020-01-02,6,-8,1,2\n")
    assert read_series(path, variable="u10,v10").values.tolist() == [[5], [10]]
    assert read_series(path, variable="lv,lu").values.tolist() == [[2, 1], [2, 1]]


def test_a_station_that_moves_is_refused(tmp_path):
    moving = LONG.assign(lat=np.where(LONG.index == 5, 57, 56), lon=10)
    with pytest.raises(ChdError, match="line 7: Århus moves"):
        read_series(written(tmp_path, moving.to_csv(index=False)))


#: Megawatts of each fuel at each time.
OUTPUT = pd.DataFrame(np.random.default_rng(1).uniform(0, 9000, (30, 3)).round(1), TIMES, ["Coal", "Solar", "Wind"])


@pytest.fixture
def fuel_table(tmp_path):
    """As PJM publishes it: long, newest first, with American times in two zones, and with two columns of numbers."""
    long = OUTPUT[::-1].stack().rename_axis(["time", "fuel"]).reset_index(name="mw")
    columns = {
        "datetime_beginning_utc": long.time,
        "datetime_beginning_ept": long.time - pd.Timedelta(hours=5),
        "fuel_type": long.fuel,
        "mw": long.mw,
        "fuel_percentage_of_total": 0.33,
        "is_renewable": long.fuel != "Coal",
    }
    return written(tmp_path, pd.DataFrame(columns).to_csv(index=False, date_format="%m/%d/%Y %I:%M:%S %p"))


@pytest.mark.parametrize(
    ("options", "fuels"),
    [
        ({"variable": "mw"}, ["Coal", "Solar", "Wind"]),
        ({"variable": "mw,Wind,Solar"}, ["Wind", "Solar"]),
    ],
)
def test_a_long_table_gives_the_wanted_series_in_the_wanted_order(fuel_table, options, fuels):
    found = read_series(fuel_table, **options)
    assert found.series.values.tolist() == fuels
    assert_array_equal(found.time, TIMES)
    assert_array_equal(found, OUTPUT[fuels])


def test_select_keeps_the_rows_of_one_value_in_any_letter_case(fuel_table):
    assert_array_equal(read_series(fuel_table, variable="mw", select="fuel_type=wind"), OUTPUT[["Wind"]])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"variable": "Wind"}, r"several value columns .* as mw,Wind"),
        ({"variable": "Tidal"}, "no series 'Tidal'"),
        ({"select": "fuel_type=tidal"}, r"no fuel_type tidal; .* Coal, Solar, Wind"),
        ({"select": "area=RTO"}, "no column area"),
    ],
)
def test_a_choice_that_the_table_cannot_meet_is_refused(fuel_table, options, message):
    with pytest.raises(ChdError, match=message):
        read_series(fuel_table, **options)
