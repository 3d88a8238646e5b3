"""The nights on which the clocks change."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from zoned_tables import AUTUMN, SPRING, counting, moments, read, seconds_of, shown

from chd_toolbox.core import ChdError

BERLIN = "Europe/Berlin"
ORDERS = {
    "by series": lambda frame: frame,
    "by time": lambda frame: frame.sort_values("utc", kind="stable"),
    "by the clock": lambda frame: frame.sort_values("time", kind="stable"),
    "by series and clock": lambda frame: frame.sort_values(["id", "time"], kind="stable"),
    "twice over": lambda frame: pd.concat([frame, frame]),
}
CHANGES = {BERLIN: "2021-10-31 01:00", "America/New_York": "2021-11-07 06:00", "Australia/Sydney": "2021-04-03 16:00"}


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("seed", range(6))
def test_any_ordered_table_gives_back_its_moments(tmp_path, order, seed):
    random = np.random.default_rng(seed)
    zone = list(CHANGES)[seed % 3]
    minutes = int(random.choice([10, 15, 30, 60]))
    utc = moments(pd.Timestamp(CHANGES[zone]) - pd.Timedelta(hours=8), 16 * 60 // minutes, minutes)
    values = random.integers(0, 9, (len(utc), random.integers(1, 4)))
    parts = [
        pd.DataFrame({"utc": utc, "time": shown(utc, zone), "id": 100 + index, "speed": column})
        for index, column in enumerate(values.T)
    ]
    frame = ORDERS[order](pd.concat(parts)).drop(columns="utc")
    newest_first = seed % 2
    found = read(
        tmp_path, (frame[::-1] if newest_first else frame).to_csv(index=False), time_zone=zone, variable="speed"
    )
    assert_array_equal(found.seconds, seconds_of(utc))
    assert_array_equal(found.values[:, np.argsort(found.names)], values)
    assert not found.warnings


def test_series_with_two_keys_and_a_flag_are_told_apart(tmp_path):
    utc = moments(AUTUMN)
    columns = {"utc": utc, "time": shown(utc, BERLIN), "flag": shown(utc, BERLIN, "%Z"), "mw": np.arange(48) + 0.5}
    parts = [pd.DataFrame({**columns, "area": area, "fuel": fuel}) for area in "NS" for fuel in ("sun", "wind")]
    table = pd.concat(parts).sort_values("utc", kind="stable").drop(columns="utc").to_csv(index=False)
    read(tmp_path, table, time_zone=BERLIN, select="area=S").assert_counts(utc)


def test_rows_in_no_order_are_refused(tmp_path):
    times = np.random.default_rng(0).permutation(shown(moments(AUTUMN), BERLIN))
    with pytest.raises(ChdError, match="not in order of time"):
        read(tmp_path, counting({"time": times}), time_zone=BERLIN)


def test_an_hour_that_is_there_only_once_is_the_first_with_a_warning(tmp_path):
    utc = moments(AUTUMN).delete(25)
    found = read(tmp_path, counting({"time": shown(utc, BERLIN)}), time_zone=BERLIN)
    found.assert_counts(utc)
    assert "2021-10-31 02:00:00 twice, and the table has it once" in found.warnings


def test_a_time_that_the_spring_skips_is_refused(tmp_path):
    with pytest.raises(ChdError, match=r"line 27: 2021-03-28 02:00:00 does not exist in Europe/Berlin.*time_zone="):
        read(tmp_path, counting({"time": shown(moments(SPRING), 1)}), time_zone=BERLIN)


def test_an_empty_row_for_the_skipped_hour_is_passed_over(tmp_path):
    utc = moments(SPRING)
    table = counting({"MTU (CET)": shown(utc, BERLIN)}).replace("2021-03-28 03", "2021-03-28 02:00,\n2021-03-28 03")
    read(tmp_path, table).assert_counts(utc)
