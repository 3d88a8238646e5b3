import pytest
from table_files import CLEAN, assert_clean, written

from chd_toolbox.core import ChdError, Progress, read_series


def test_files_split_by_time_and_by_column_are_joined(tmp_path):
    written(tmp_path, CLEAN[["Århus"]][12:].to_csv(), "1.csv")
    written(tmp_path, CLEAN[["B"]].to_csv(), "2.csv")
    written(tmp_path, CLEAN[["Århus"]][:15].to_csv(), "3.csv")
    said = []
    assert_clean(read_series(tmp_path, progress=Progress(info=said.append)))
    assert "counted once (3 repeats)" in said[0]


@pytest.mark.parametrize(("time", "remedy"), [("2021-10-31 02:00", "time_zone="), ("2021-07-31 12:00", "select=")])
def test_a_repeated_time_names_the_zone_only_on_an_autumn_night(tmp_path, time, remedy):
    with pytest.raises(ChdError, match=f"second, different value.*{remedy}"):
        read_series(written(tmp_path, f"time,a\n2021-01-01 00:00,1\n{time},2\n{time},3\n"))
