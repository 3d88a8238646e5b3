import pytest
from sources import QUIET
from table_files import CLEAN, assert_clean, written

from chd_toolbox.core import ChdError, Progress, read_series
from chd_toolbox.core.preparation.opening import open_source
from chd_toolbox.core.reading.options import Reading


def test_files_split_by_time_and_by_column_are_joined(tmp_path):
    written(tmp_path, CLEAN[["Århus"]][12:].to_csv(), "1.csv")
    written(tmp_path, CLEAN[["B"]].to_csv(), "2.csv")
    written(tmp_path, CLEAN[["Århus"]][:15].to_csv(), "3.csv")
    said = []
    assert_clean(read_series(tmp_path, progress=Progress(info=said.append)))
    assert any("counted once (3 repeats)" in line for line in said)


@pytest.mark.parametrize(("time", "remedy"), [("2021-10-31 02:00", "time_zone="), ("2021-07-31 12:00", "select=")])
def test_a_repeated_time_names_the_zone_only_on_an_autumn_night(tmp_path, time, remedy):
    with pytest.raises(ChdError, match=f"second, different value.*{remedy}"):
        read_series(written(tmp_path, f"time,a\n2021-01-01 00:00,1\n{time},2\n{time},3\n"))


def test_the_intervals_of_all_files_become_the_bounds_of_the_steps(tmp_path):
    for name, hours in [("1.csv", (3, 2)), ("2.csv", (0, 1))]:
        rows = [f"2020-06-01T0{hour}:00/2020-06-01T0{hour + 1}:00,{hour}" for hour in hours]
        written(tmp_path, "\n".join(["period,GHI", *rows]), name)
    with open_source(tmp_path, Reading(), QUIET) as source:
        bounds = source.raw.stated_periods.bounds - source.times.seconds[0]
    assert bounds.tolist() == [[0, 3600], [3600, 7200], [7200, 10800], [10800, 14400]]
