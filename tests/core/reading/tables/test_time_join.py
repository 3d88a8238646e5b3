from table_files import CLEAN, assert_clean, written

from chd_toolbox.core import read_series


def test_files_split_by_time_and_by_column(tmp_path):
    for name, part in (("1.csv", CLEAN[["Århus"]][12:]), ("2.csv", CLEAN[["B"]]), ("3.csv", CLEAN[["Århus"]][:15])):
        written(tmp_path, part.to_csv(), name)
    assert_clean(read_series(tmp_path))
