import pytest
from sources import QUIET
from table_files import TEXT, written

from chd_toolbox.core import ChdError, read_series
from chd_toolbox.core.series import limits


@pytest.mark.parametrize("what", ["columns", "table cells", "time steps", "bytes of table"])
def test_limits(tmp_path, monkeypatch, what):
    monkeypatch.setitem(limits.LIMITS, what, 2)
    with pytest.raises(ChdError, match=f"{what}, and the limit is 2"):
        read_series(written(tmp_path, TEXT))


def test_one_columns_units_or_height_are_not_taken_for_all(tmp_path):
    path = written(tmp_path, "time,a (knots),ws10,ws100\n2020-01-01,6,6,6\n2020-01-02,7,7,7\n")
    with pytest.raises(ChdError, match="mixes the units knots, none"):
        read_series(path, convert="wind_cf")
    with pytest.raises(ChdError, match="different heights"):
        read_series(path, variable="ws10,ws100", convert="wind_cf", hub_height=100, progress=QUIET)
