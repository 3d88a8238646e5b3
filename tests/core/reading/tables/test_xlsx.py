import pytest
from formats import write_xlsx
from table_files import CLEAN, TEXT, assert_clean

from chd_toolbox.core import ChdError, read_series


def test_workbooks(tmp_path):
    assert_clean(read_series(write_xlsx(tmp_path / "a.xlsx", {"About": "by,me\nx,y\n", "Data": TEXT})))
    path = write_xlsx(tmp_path / "b.xlsx", {"2020": (CLEAN * 2).to_csv(), "2021": TEXT})
    assert_clean(read_series(path, select="sheet=2021"))
    with pytest.raises(ChdError, match='sheets 2020, 2021; choose one, as select="sheet=2020"'):
        read_series(path)
