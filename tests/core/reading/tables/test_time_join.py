from table_files import CLEAN, assert_clean, written

from chd_toolbox.core import Progress, read_series


def test_files_split_by_time_and_by_column_are_joined(tmp_path):
    written(tmp_path, CLEAN[["Århus"]][12:].to_csv(), "1.csv")
    written(tmp_path, CLEAN[["B"]].to_csv(), "2.csv")
    written(tmp_path, CLEAN[["Århus"]][:15].to_csv(), "3.csv")
    said = []
    assert_clean(read_series(tmp_path, progress=Progress(info=said.append)))
    assert "counted once (3 repeats)" in said[0]
